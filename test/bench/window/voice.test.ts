// npx vitest run test/bench/window/voice: from the virtual microphone to the virtual speakers, in Electron.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { openElectron } from '../../e2e/support/doors';
import { storeMeeting } from '../../e2e/support/meetings';
import { button, eventually, link } from '../../e2e/support/page';
import { wavBytes } from '../../support/audio';
import { startVirtualMicrophone } from '../../support/audio-server';
import { PLANNING } from '../../support/conversation';
import { listenTo } from '../../support/loudspeaker';
import { scratchFolder } from '../../support/scratch';
import { spokenByJohn } from '../../support/voice';
import { percentile, printTable } from '../speech/table';

const QUESTIONS = {
  who: 'Who is writing the final report?',
  much: 'How much is the marketing budget?',
  when: 'When is the report due?',
  venue: 'Who will book the venue?',
  decided: 'What did we decide about the launch?',
};

test('voice to voice, and interruption to silence', { timeout: 600_000 }, async (context) => {
  const folder = scratchFolder();
  const paths = Object.entries(await spokenByJohn(QUESTIONS)).map(([name, samples]) => {
    writeFileSync(join(folder, `${name}.wav`), wavBytes(samples));
    return join(folder, `${name}.wav`);
  });
  const home = scratchFolder();
  storeMeeting(home, { ...PLANNING, facts: [...PLANNING.facts] });
  const devices = await startVirtualMicrophone(context);
  const [room, speakers] = ['voice', 'speakers'].map(
    (sink) => listenTo(context, devices.env, `${sink}.monitor`).loudMs,
  ) as [number[], number[]];
  const { page } = await openElectron(context, { home, env: devices.env });
  await link(page, /Launch planning/).click();
  await button(page, 'Hands-free questions').click();
  await page.getByPlaceholder('Listening…').waitFor();
  await sleep(10_000);

  const ask = async (path: string) => {
    const startedMs = performance.now();
    await devices.speak(path);
    const endMs = room.at(-1)!;
    await eventually(() => speakers.at(-1) ?? 0).toBeGreaterThan(endMs);
    return {
      startMs: room.find((ms) => ms > startedMs)!,
      endMs,
      answerMs: speakers.find((ms) => ms > endMs)!,
    };
  };
  const [answered, escaped, spokenOver]: [number[], number[], number[]] = [[], [], []];
  for (const path of [...paths, ...paths]) {
    const { endMs, answerMs } = await ask(path);
    answered.push(answerMs - endMs);
    await sleep(700);
    const pressedMs = performance.now();
    await page.keyboard.press('Escape');
    await sleep(1500);
    escaped.push(Math.max(0, speakers.at(-1)! - pressedMs));
  }
  await button(page, 'Notes').click();
  for (const path of paths) {
    await button(page, 'Read the notes aloud').click();
    await sleep(2500);
    const { startMs, endMs } = await ask(path);
    spokenOver.push(speakers.findLast((ms) => ms < endMs)! - startMs);
  }
  expect(await page.locator('.reply').count()).toBe(15);

  const row = (name: string, values: number[]) => [
    name,
    ...[0.5, 1].map((share) => percentile(values, share).toFixed(0)),
  ];
  await link(page, 'Settings').click();
  await page.getByRole('heading', { name: 'Diagnostics' }).click();
  await page.locator('.timings').waitFor();
  const stages = await Promise.all(
    ['hearing', 'answer', 'voice', 'playback'].map(async (name, index) =>
      row(
        `Stage: ${name}`,
        (await page.locator(`.timings td:nth-child(${index + 2})`).allTextContents()).map(Number),
      ),
    ),
  );
  printTable(
    'Hands-free in Electron',
    ['measure', 'median ms', 'longest'],
    [
      row('End of the question to the first sound', answered),
      ...stages,
      row('Escape to silence', escaped),
      row('Start of speech to silence', spokenOver),
    ],
  );
});
