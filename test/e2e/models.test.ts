import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { speechPath } from '../support/audio';
import { startVirtualMicrophone } from '../support/audio-server';
import { FIXTURES } from '../support/needs';
import { scratchFolder } from '../support/scratch';
import { startTranscriptionServer } from '../support/transcription-server';
import { startCachedHub } from './support/cached-hub';
import { openBrowser, openElectron } from './support/doors';
import { answerDialogs } from './support/electron';
import { onlyMeeting } from './support/meetings';
import { banner, button, eventually, link, record, review, stop, transcriptOf } from './support/page';

const row = (page: Page, name: string) => page.getByRole('listitem', { name, exact: true });
const modelsOf = (home: string) => [...new Set(onlyMeeting(home).segments.map(({ model }) => model))];

test('the library adds, uses, downloads, cancels, measures and removes models', async (context) => {
  const hub = await startCachedHub(['whisper-tiny']);
  hub.set('stalling');
  const env = { ...hub.env, EARMARK_MODELS: scratchFolder() };
  const { app, page } = await openElectron(context, { home: scratchFolder(), env });
  await answerDialogs(app, 'Allow');
  await link(page, 'Models').click();

  const source = page.getByLabel('Repository or folder');
  await source.fill(scratchFolder());
  await source.press('Enter');
  expect(await page.locator('.field-problem').textContent()).toMatch(/Whisper|Parakeet/);
  await source.fill(`"${join(FIXTURES, 'nemo/parakeet')}"`);
  await source.press('Enter');
  await row(page, 'parakeet').getByText('Measured here').waitFor();
  await button(row(page, 'parakeet'), 'Use').click();
  await row(page, 'parakeet').getByText('In use').waitFor();

  await button(row(page, 'Whisper small'), 'Download').click();
  expect(await page.locator('.notice').textContent()).toMatch(/Whisper small/);
  await button(page, 'Close message').click();

  const tiny = row(page, 'Whisper tiny');
  expect(await tiny.textContent()).toMatch(/15\d MB · 99 languages · Apache-2.0/);
  await button(tiny, 'Download').click();
  await tiny.getByText(/^[56]\d MB of/).waitFor();
  await review(page, 'model-library');
  await button(tiny, 'Cancel').click();
  await button(tiny, 'Download').waitFor();
  expect(await page.locator('.notice, progress').count()).toBe(0);

  hub.set('online');
  await button(tiny, 'Download').click();
  await tiny.getByText(/Measured here at [\d.]+×/).waitFor();
  await button(tiny, 'Remove').click();
  await button(tiny, 'Download').waitFor();
});

test('the model is switched mid-meeting, and the meeting transcribed again with another', async (context) => {
  const microphone = await startVirtualMicrophone(context);
  // The hub stays offline: these are in the cache, and any other model fails to download.
  const hub = await startCachedHub(['whisper-tiny', 'whisper-base', 'minilm']);
  const home = scratchFolder();
  const { page } = await openElectron(context, { home, env: { ...microphone.env, ...hub.env } });
  await record(page);
  await microphone.speak(speechPath('plain-1'));
  await eventually(() => transcriptOf(page)).toMatch(/train leaves/);

  const picker = page.getByLabel('Speech model');
  const missing = await picker.getByText('to download').first().getAttribute('value');
  await picker.selectOption(missing);
  await banner(page, 'Could not switch').waitFor();
  expect(await page.locator('.notice').count()).toBe(0);
  await review(page, 'failed-switch');
  await button(page, 'Keep Whisper base').click();
  await banner(page, 'Could not switch').waitFor({ state: 'detached' });

  const switching = banner(page, 'Switching to Whisper tiny');
  await Promise.all([switching.waitFor(), picker.selectOption('whisper-tiny')]);
  await switching.waitFor({ state: 'detached' });
  await microphone.speak(speechPath('plain-3'));
  await stop(page);
  expect(modelsOf(home)).toEqual(['whisper-base', 'whisper-tiny']);

  await button(page, 'Transcribe again').click();
  await picker.selectOption('whisper-base');
  await review(page, 'transcribe-again');
  await button(page, 'Start').click();
  await page.getByText(/ s · Whisper base$/).waitFor();
  expect(modelsOf(home)).toEqual(['whisper-base']);
  expect(await transcriptOf(page)).toMatch(/train leaves.*close to the river/);
  await banner(page, 'Transcribing again').waitFor({ state: 'detached' });
});

test('with a transcription server, the window shows that audio leaves the computer', async (context) => {
  const server = await startTranscriptionServer();
  const microphone = await startVirtualMicrophone(context);
  const home = scratchFolder();
  const { page } = await openBrowser(context, { home, env: microphone.env });
  await page.getByText('Everything stays on this computer').waitFor();
  await link(page, 'Models').click();
  await page.getByText('Transcribe on another computer').click();
  await page.getByLabel('Server address').fill(server.settings.url);
  await button(page, 'Test the server').click();
  await banner(page, 'The server works').waitFor();
  await review(page, 'speech-server');
  await button(page, 'Use the server').click();
  await link(page, 'Settings').click();
  await page.getByText(/^Now running on 127\.0\.0\.1/).waitFor();

  await record(page);
  await page.getByText(`Audio is sent to ${new URL(server.url).host}`).waitFor();
  await microphone.speak(speechPath('plain-3'));
  await eventually(() => transcriptOf(page)).toMatch(/office/i);
  await review(page, 'audio-leaves');
  await stop(page);
  expect(modelsOf(home)).toEqual(['server']);
});
