import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadSettings } from '../../electron/store/settings-file';
import { startVirtualMicrophone } from '../support/audio-server';
import { scratchFolder } from '../support/scratch';
import { openElectron } from './support/doors';
import { button, eventually, link, review } from './support/page';

test('a damaged settings file is reported, and new settings are checked and saved', async (context) => {
  const home = scratchFolder();
  const microphone = await startVirtualMicrophone(context);
  writeFileSync(join(home, 'settings.json'), '{"language":');
  const { page } = await openElectron(context, { home, env: microphone.env });
  expect(await page.locator('.notice').textContent()).toMatch(/settings.*cannot be read/);
  await button(page, 'Close message').click();

  await page.getByLabel('Microphone').selectOption('default');
  await link(page, 'Settings').click();
  await page.getByLabel('Language', { exact: true }).selectOption({ label: 'German' });
  await page.getByLabel('Vocabulary').fill(' Siobhan, Kubernetes\n\nSiobhan;Zoë ');
  await page.getByLabel('Listen to').focus();
  await page.getByLabel('Listen to').selectOption('continuous');
  await page.getByLabel('Run on').selectOption('cpu');
  await page.getByText('Now running on the processor').waitFor();
  await review(page, 'settings');

  await page.getByText('Voice detection').click();
  const pause = page.getByLabel('Pause that ends a line');
  await pause.fill('5');
  await pause.press('Enter');
  expect(await page.getByRole('alert').textContent()).toBe('Give a number from 32 to 3000.');
  await review(page, 'voice-detection');
  await pause.fill('450');
  await pause.press('Enter');

  await eventually(() => loadSettings(home).settings).toMatchObject({
    device: 'default',
    language: 'de',
    vocabulary: ['Siobhan', 'Kubernetes', 'Zoë'],
    mode: 'continuous',
    compute: 'cpu',
    vad: { paddingMs: 450 },
  });
});
