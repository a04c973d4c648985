import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import type { Locator, Page } from 'playwright-core';
import { expect } from 'vitest';
import { PATIENCE_MS } from './doors';

export const eventually = <Value>(read: () => Value | Promise<Value>) =>
  expect.poll(read, { timeout: PATIENCE_MS, interval: 100 });

export const button = (within: Page | Locator, name: string | RegExp) =>
  within.getByRole('button', { name, exact: true });

export const link = (page: Page, name: string | RegExp) => page.getByRole('link', { name });

export const banner = (page: Page, title: string | RegExp) => page.locator('.banner', { hasText: title });

export const finals = (page: Page) => page.locator('.line.final .line-text');

export const transcriptOf = async (page: Page) => (await finals(page).allTextContents()).join(' ');

export const factsOf = (page: Page, kinds: string) => page.getByRole('list', { name: kinds });

/** Presses Record once the model is ready, and resolves when audio is arriving. */
export async function record(page: Page) {
  await link(page, 'Settings').click();
  await page.getByText(/Now running on/).waitFor();
  await button(page, 'Record').click();
  await page.getByRole('timer').filter({ hasNotText: '00:00' }).waitFor();
}

export async function stop(page: Page) {
  await button(page, 'Stop').click();
  await button(page, 'Record').waitFor();
}

async function violationsIn(page: Page, runOnly?: string[]) {
  await page.evaluate(`window.axe || (() => { ${axe.source} })()`);
  const { violations } = await page.evaluate(
    (only) =>
      (window as unknown as { axe: typeof axe }).axe.run({
        preload: false,
        resultTypes: ['violations'],
        ...only,
      }),
    runOnly && { runOnly },
  );
  return violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' ')}`);
}

/**
 * Checks the screen with axe-core, light and dark. With EARMARK_SHOTS set to a folder, it also saves
 * pictures there: light, dark, and 420 px wide.
 */
export async function review(page: Page, state: string, { narrow = true } = {}) {
  const folder = process.env.EARMARK_SHOTS;
  const shoot = async (look: string) => {
    if (!folder) return;
    mkdirSync(folder, { recursive: true });
    await page.screenshot({ path: join(folder, `${state}-${look}.png`), animations: 'disabled' });
  };
  for (const colorScheme of ['dark', 'light'] as const) {
    // With no transitions, colours are never caught halfway.
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await shoot(colorScheme);
    // Only the colours differ between the two.
    const rules = colorScheme === 'dark' ? ['color-contrast', 'link-in-text-block'] : undefined;
    expect(await violationsIn(page, rules), `${state}, ${colorScheme}`).toEqual([]);
  }
  const size = page.viewportSize() ?? { width: 1180, height: 760 };
  if (folder && narrow && size.width > 420) {
    await page.setViewportSize({ width: 420, height: 760 });
    await page.waitForTimeout(400);
    await shoot('narrow');
    await page.setViewportSize(size);
    await page.waitForTimeout(400);
  }
}
