// A long call through the live path, as fast as the model keeps up: npm run bench:soak -- [--hours 10]
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { readJournal } from '../../../electron/audio/journal';
import { createEngine } from '../../../electron/engine';
import { nodeLauncher } from '../../../electron/workers/launcher';
import { callSources } from '../../support/call';
import { DIST } from '../../support/needs';
import { SCRATCH } from '../speech/material';
import { LOOP_SECONDS, writeCall } from './call';
import { Periods } from './periods';

/** The feed waits while the text is further behind than this. */
const LEAD_SECONDS = 2;
/** Interims would take whatever time is left, and so set the pace. */
const INTERIM_MS = 4000;
const WAV_HEADER_SAMPLES = 22;

const { values } = parseArgs({
  options: {
    hours: { type: 'string', default: '10' },
    model: { type: 'string', default: 'whisper-tiny' },
    write: { type: 'string' },
  },
});

/** Read from disk as it is needed, so that the audio is no part of the memory that is measured. */
function looped(name: string, seconds: number) {
  return {
    length: seconds * 16_000,
    subarray(from: number, to: number) {
      const startSample = WAV_HEADER_SAMPLES + (from % (LOOP_SECONDS * 16_000));
      return readJournal(join(SCRATCH, name), { startSample, endSample: startSample + to - from });
    },
  };
}

async function soak(seconds: number) {
  execFileSync(process.execPath, [...process.execArgv, __filename, '--write', SCRATCH]);
  const overrides = {
    speechModel: values.model,
    language: 'en',
    compute: 'cpu',
    interimMs: INTERIM_MS,
  } as const;
  const engine = createEngine({ distFolder: DIST, launch: nodeLauncher(DIST), home: SCRATCH, overrides });
  await engine.call('prepareSpeech', {});
  const periods = new Periods(process.pid, seconds);
  const [endedAtMs, lastLine, lag] = [
    new Map<string, number>(),
    new Map<string, number>(),
    new Map<string, number>(),
  ];
  let onProgress = () => {};
  const stopped = new Promise<void>((resolve) =>
    engine.subscribe((event) => {
      if (event.type === 'level') lag.set(event.channel, event.lag);
      if (event.type === 'speech-end') endedAtMs.set(event.channel, Date.now());
      if (event.type === 'warning' || event.type === 'error') console.error(event.message);
      if (event.type === 'stopped') resolve();
      if (event.type !== 'segment' || !event.final) return;
      const { channel, start } = event.segment;
      onProgress();
      if (!endedAtMs.has(channel) || start <= (lastLine.get(channel) ?? -1)) return;
      periods.line(Date.now() - endedAtMs.get(channel)!);
      lastLine.set(channel, start);
      endedAtMs.delete(channel);
    }),
  );
  const feed = callSources(
    looped('near.wav', seconds + 1),
    looped('far.wav', seconds + 1),
    async (second) => {
      if (second % 20 === 0) periods.sample(second);
      if (lag.get('microphone')! <= LEAD_SECONDS) return;
      await new Promise<void>((resolve) => {
        onProgress = resolve;
        setTimeout(resolve, 1000);
      });
    },
  );
  // The two sides are aligned by when they arrive, so the engine's clock follows the audio.
  performance.now = feed.playedMs;
  const startedMs = Date.now();
  const { meeting: id } = await engine.listen(feed.microphone, 'device', feed.system);
  await stopped;
  const speed = (1000 * seconds) / (Date.now() - startedMs);
  const { duration, state, segments, facts, failedSpans } = await engine.call('getMeeting', { id });
  await engine.close();
  periods.print(`${values.hours} hours on ${values.model}, at ${speed.toFixed(1)} times real time`);
  console.log({ duration, state, lines: segments.length, facts: facts.length, failed: failedSpans.length });
}

void (values.write ? writeCall(values.write) : soak(Number(values.hours) * 3600));
