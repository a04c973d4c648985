import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ElectronApplication, Page } from 'playwright-core';
import { scratchFolder } from '../../support/scratch';
import { button, eventually } from './page';

export async function exported(
  page: Page,
  app: ElectronApplication | undefined,
  choice: RegExp,
): Promise<Buffer> {
  const path = join(scratchFolder(), 'export');
  // In place of Electron's dialog, which asks where to save it.
  await app?.evaluate((_, target) => {
    const { session } = process.mainModule!.require('electron');
    session.defaultSession.once('will-download', (_: unknown, item: Electron.DownloadItem) => {
      item.setSavePath(`${target}.part`);
      item.once('done', () => process.mainModule!.require('fs').renameSync(`${target}.part`, target));
    });
  }, path);
  const download = app ? undefined : page.waitForEvent('download');
  await button(page, 'Export').click();
  await button(page, choice).click();
  await (await download)?.saveAs(path);
  await eventually(() => existsSync(path)).toBe(true);
  return readFileSync(path);
}
