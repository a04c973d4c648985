import { expect, test } from 'vitest';
import { speechPath } from '../support/audio';
import { startVirtualMicrophone } from '../support/audio-server';
import { scratchFolder } from '../support/scratch';
import { openElectron } from './support/doors';
import { startCachedHub } from './support/cached-hub';
import { banner, button, eventually, review, stop, transcriptOf } from './support/page';

test('a first run with no network says so, then downloads with progress, and keeps what was said meanwhile', async (context) => {
  const hub = await startCachedHub(['whisper-base', 'minilm']);
  const microphone = await startVirtualMicrophone(context);
  const env = { ...microphone.env, ...hub.env, EARMARK_MODELS: scratchFolder() };
  const { page } = await openElectron(context, { home: scratchFolder(), env });
  expect(await page.getByRole('alert').textContent()).toMatch(/download.*(network|connection)/i);
  expect(await page.locator('.notice').count()).toBe(0);
  await review(page, 'no-network');

  await button(page, 'Start recording').click();
  await page.getByRole('timer').filter({ hasNotText: '00:00' }).waitFor();
  await microphone.speak(speechPath('plain-1'));
  await banner(page, 'is not ready').waitFor();
  expect(await page.locator('.notice').count()).toBe(0);

  hub.set('stalling');
  await button(page, 'Try again').click();
  await banner(page, 'Downloading the speech model')
    .getByText(/^[56]\d MB of 29\d MB$/)
    .waitFor();
  await review(page, 'downloading');

  hub.set('online');
  await eventually(() => transcriptOf(page)).toMatch(/^The train leaves the station/);
  await stop(page);
  expect(await page.locator('.banner').count()).toBe(0);
});
