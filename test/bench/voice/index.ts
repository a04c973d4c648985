// npm run bench:voice -- [speed] [streams] [meeting] [words] [--voice ID]...
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { fileSource } from '../../../electron/audio/file';
import { wavBytes } from '../../../electron/audio/wav-bytes';
import { createEngine } from '../../../electron/engine';
import type { Speaker, SpeakOptions } from '../../../electron/tts/speaker';
import { nodeLauncher } from '../../../electron/workers/launcher';
import { DIST, FIXTURES } from '../../support/needs';
import { LINDA, openSpeaker, soundsOf, speechOf, voiceFiles } from '../../support/voice';
import { transcribe } from '../speech/earmark';
import { SCRATCH } from '../speech/material';
import { python, wordErrorRate } from '../speech/peers';
import { percentile, printTable } from '../speech/table';

const SENTENCE =
  'The team agreed that the new version will ship next week after the last round of tests has been finished.';
const ANSWERS = [
  SENTENCE,
  'Sarah is writing the final report, and it is due on Friday.',
  'The marketing budget is $42,000, which is 15% more than last year.',
  'The launch was moved to April 14th, 2027.',
  'There are three open actions. Tom will book the venue, Anna will call the printer, and you will send the slides.',
  'The meeting does not say who pays for the travel.',
  'Nobody has answered the question about the old servers yet.',
  'It was decided to keep the current supplier until the end of the year.',
  'While you were away, the group talked about hiring two more engineers in the spring.',
  'The customer asked for a smaller screen, a longer battery life and a lower price.',
  'Revenue grew by 2.5% in the third quarter, but costs rose faster.',
  'David said that the contract has not been signed, because the lawyers want another week.',
];
const RUNS = 9;

interface Loaded {
  id: string;
  speaker: Speaker;
  sampleRate: number;
}

/** `gapMs` is how long a listener who starts at the first sound would have heard nothing. */
async function timed(
  { speaker, sampleRate }: Loaded,
  text: string,
  options: Partial<SpeakOptions> = {},
  firstOnly = false,
) {
  const startedMs = performance.now();
  const run = { firstMs: 0, totalMs: 0, seconds: 0, gapMs: 0 };
  for await (const samples of soundsOf(speaker, text, {
    noise: 1,
    ...options,
  })) {
    run.totalMs = performance.now() - startedMs;
    run.firstMs ||= run.totalMs;
    run.gapMs = Math.max(run.gapMs, run.totalMs - run.firstMs - 1000 * run.seconds);
    run.seconds += samples.length / sampleRate;
    if (firstOnly) break;
  }
  return run;
}

const median = (values: number[]) => percentile(values, 0.5).toFixed(0);

async function speed(voice: Loaded) {
  const rows: string[][] = [];
  const add = (name: string, runs: { firstMs: number; totalMs: number }[]) =>
    rows.push([name, median(runs.map((run) => run.firstMs)), median(runs.map((run) => run.totalMs))]);
  const repeat = async (name: string, ...args: [string, Partial<SpeakOptions>, boolean?]) => {
    const runs = [];
    for (let run = 0; run <= RUNS; run++) runs.push(await timed(voice, ...args));
    add(name, runs.slice(1));
  };
  for (const preset of ['aggressive', 'balanced', 'conservative'] as const)
    await repeat(preset, SENTENCE, { preset });
  await repeat('balanced, start of a 5-minute text', `${SENTENCE} `.repeat(50), {}, true);
  await repeat('whole', SENTENCE, { whole: true });
  const files = await voiceFiles(voice.id);
  if (files.family === 'piper')
    add(
      'piper-tts',
      JSON.parse(
        execFileSync(python(), [
          join(__dirname, 'piper_peer.py'),
          files.model,
          SENTENCE,
          String(RUNS),
        ]).toString(),
      ),
    );
  printTable(`A 20-word sentence, ${voice.id}`, ['way', 'first audio, ms', 'all of it, ms'], rows);
}

async function streams(voice: Loaded) {
  const rows = [];
  for (const count of [1, 4, 20]) {
    const runs = await Promise.all(
      Array.from({ length: count }, () => timed(voice, `${SENTENCE} ${ANSWERS[1]}`)),
    );
    const most = (name: 'firstMs' | 'totalMs' | 'gapMs') => Math.max(...runs.map((run) => run[name]));
    const seconds = runs.reduce((sum, run) => sum + run.seconds, 0);
    rows.push([
      count,
      median(runs.map((run) => run.firstMs)),
      most('firstMs').toFixed(0),
      ((1000 * seconds) / most('totalMs')).toFixed(1),
      most('gapMs').toFixed(0),
    ]);
  }
  printTable(
    `Streams at once, ${voice.id}`,
    ['streams', 'first audio, median ms', 'latest', 'times real time', 'most silence, ms'],
    rows,
  );
}

async function meeting(voice: Loaded) {
  const engine = createEngine({
    distFolder: DIST,
    launch: nodeLauncher(DIST),
    home: join(SCRATCH, 'home'),
  });
  await engine.call('prepareSpeech', {});
  await engine.listen(fileSource(join(FIXTURES, 'speech/monologue.flac'), { paced: true }), 'file');
  const runs = [];
  while ((await engine.call('getState', {})).recording)
    runs.push(await timed(voice, ANSWERS[runs.length % ANSWERS.length]!));
  await engine.close();
  const row = [
    runs.length,
    median(runs.map((run) => run.firstMs)),
    runs.filter((run) => run.gapMs > 0).length,
  ];
  printTable(
    `While a meeting is transcribed, ${voice.id}`,
    ['answers', 'first audio, median ms', 'with an underrun'],
    [row],
  );
}

async function words({ id, speaker, sampleRate }: Loaded) {
  mkdirSync(SCRATCH, { recursive: true });
  const paths = ANSWERS.map((_, index) => join(SCRATCH, `answer-${index}.wav`));
  for (const [index, text] of ANSWERS.entries())
    writeFileSync(paths[index]!, wavBytes(await speechOf(speaker, text, { noise: 1 }), sampleRate));
  const setup = {
    model: 'whisper-small',
    compute: 'cpu',
    set: '',
    every: 1,
    peers: false,
  };
  const { texts } = await transcribe(setup, paths, '--no-facts', '--language', 'en');
  printTable(
    `Read back by whisper-small, ${id}`,
    ['answers', 'WER %'],
    [[ANSWERS.length, wordErrorRate(ANSWERS, texts).toFixed(1)]],
  );
}

const PARTS: Record<string, (voice: Loaded) => Promise<void>> = {
  speed,
  streams,
  meeting,
  words,
};

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { voice: { type: 'string', multiple: true, default: [LINDA] } },
  });
  for (const id of values.voice) {
    const voice = { id, ...(await openSpeaker(id)) };
    try {
      for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
        if (!PARTS[part])
          throw new Error(`There is no part "${part}". The parts are ${Object.keys(PARTS).join(', ')}.`);
        await PARTS[part](voice);
      }
    } finally {
      voice.speaker.close();
    }
  }
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exit(1);
});
