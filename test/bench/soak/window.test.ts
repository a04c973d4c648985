// A call at real time in Electron, for an hour or EARMARK_SOAK_MINUTES: npx vitest run test/bench/soak
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { saveSettings } from '../../../electron/store/settings-file';
import { settingsSchema } from '../../../electron/contract/settings';
import { openElectron } from '../../e2e/support/doors';
import { onlyMeeting } from '../../e2e/support/meetings';
import { record, review, stop } from '../../e2e/support/page';
import { startVirtualMicrophone } from '../../support/audio-server';
import { scratchFolder } from '../../support/scratch';
import { LOOP_SECONDS, writeCall } from './call';
import { Periods } from './periods';

const SECONDS = Number(process.env.EARMARK_SOAK_MINUTES ?? 60) * 60;
const SAMPLE_SECONDS = 5;

/** Runs in the page. Gathers how long after its last word each line first turns final, on the meeting's clock. */
function watchLines() {
  const seen = { waitsMs: [] as number[], problems: [] as string[] };
  const lastStart: Record<string, number> = {};
  let clock = 0;
  window.earmark!.subscribe((event) => {
    if (event.type === 'level') clock = event.time;
    if (event.type === 'warning' || event.type === 'error') seen.problems.push(`${clock}: ${event.message}`);
    if (event.type !== 'segment' || !event.final || !event.segment.text) return;
    const { channel, start, end } = event.segment;
    if (start <= (lastStart[channel] ?? -1)) return;
    lastStart[channel] = start;
    seen.waitsMs.push(1000 * (clock - end));
  });
  return seen;
}

test('a long call in the window', { timeout: (SECONDS + 600) * 1000 }, async (context) => {
  const [home, call] = [scratchFolder(), await writeCall(scratchFolder())];
  const speechModel = process.env.EARMARK_SOAK_MODEL ?? 'whisper-tiny';
  saveSettings(home, settingsSchema.parse({ speechModel, language: 'en', systemAudio: true }));
  const devices = await startVirtualMicrophone(context);
  const { page, host } = await openElectron(context, { home, env: devices.env });
  await record(page);
  const seen = await page.evaluateHandle(watchLines);
  const periods = new Periods(host.pid!, SECONDS);
  const startedMs = performance.now();
  for (let second = 0; second < SECONDS;) {
    // A loop ends in silence, so the next may start before it is over. The last is cut off by the end of the test.
    if (second % LOOP_SECONDS === 0)
      void Promise.allSettled([devices.speak(call.near), devices.play(call.far)]);
    second += SAMPLE_SECONDS;
    await sleep(startedMs + 1000 * second - performance.now());
    for (const waitMs of await seen.evaluate(({ waitsMs }) => waitsMs.splice(0))) periods.line(waitMs);
    periods.sample(second);
  }
  periods.print(`${SECONDS / 60} minutes in Electron on ${speechModel}`);
  await stop(page);
  const { duration, state, segments, facts, failedSpans } = onlyMeeting(home);
  const problems = await seen.evaluate((noted) => noted.problems);
  console.log({ duration, lines: segments.length, facts: facts.length, problems });
  await review(page, 'soak');
  expect({ state, failedSpans }).toEqual({ state: 'finished', failedSpans: [] });
});
