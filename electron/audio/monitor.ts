import { execFile, spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { SAMPLE_RATE } from '../contract/clock';
import { messageOf } from '../contract/errors';
import { deinterleave, INT16 } from './pcm';
import type { AudioSource } from './source';

const LATENCY_MS = 20;
const CHECK_MS = 2000;
/** Counted in checks, so that a pause of this process is not taken for a dead sound server. */
const STALL_CHECKS = 4;
const RETRY_MS = 1000;
/** What was played just before Stop is still on its way. */
const DRAIN_MS = 250;

const NO_RECORDER =
  'System audio needs the program parec or pw-record. Install the package pulseaudio-utils, or PipeWire’s tools.';

type Command = [program: string, ...args: string[]];

/** Undefined when the program is missing or fails. */
function outputOf(...[program, ...args]: Command): Promise<string | undefined> {
  return promisify(execFile)(program, args, { timeout: CHECK_MS, env: { ...process.env, LC_ALL: 'C' } }).then(
    ({ stdout }) => stdout,
    () => undefined,
  );
}

async function defaultSink(): Promise<string | undefined> {
  return /^Default Sink: (.*)/m.exec((await outputOf('pactl', 'info')) ?? '')?.[1];
}

/** PulseAudio's recorder also works on PipeWire, so PipeWire's own is asked for only when that one fails. */
async function* recorders(): AsyncIterable<Command> {
  const shape = [`--rate=${SAMPLE_RATE}`, '--channels=1'];
  yield [
    'parec',
    '--device=@DEFAULT_MONITOR@',
    '--client-name=Earmark',
    '--format=s16le',
    `--latency-msec=${LATENCY_MS}`,
    ...shape,
  ];
  const help = await outputOf('pw-record', '--help');
  if (help === undefined) return;
  yield [
    'pw-record',
    '--properties={ stream.capture.sink=true node.name=Earmark }',
    '--format=s16',
    `--latency=${LATENCY_MS}ms`,
    ...shape,
    // Versions that have this flag write a header without it.
    ...(help.includes('--raw') ? ['--raw'] : []),
    '-',
  ];
}

/** Ends at `stop`, and when the default output changes. Throws when the program fails. */
async function* record([program, ...args]: Command, stop: AbortSignal): AsyncIterable<Float32Array> {
  // In a group of its own, so that Ctrl-C does not cut off the last words. It ends when its reader does.
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], detached: true });
  let complaint = '';
  // PipeWire's log lines start with a bracket, and their times would make each failure look like a new one.
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    complaint ||= text.split('\n').find((line) => line.trim() && !line.startsWith('[')) ?? '';
  });
  const failure = new Promise<string>((resolve) => {
    child.once('error', () => resolve(NO_RECORDER));
    child.once('close', () =>
      resolve(
        `System audio cannot be recorded (${program}: ${complaint || 'no audio came'}). Check that PulseAudio or PipeWire is running and has an output.`,
      ),
    );
  });
  let wasEnded = false;
  const end = (): void => {
    wasEnded = true;
    child.kill('SIGKILL');
  };
  const drain = (): void => void setTimeout(end, DRAIN_MS);
  stop.addEventListener('abort', drain);
  if (stop.aborted) end();

  // parec stays on the output that it started with, also when the user moves to headphones.
  const sink = program === 'parec' ? defaultSink() : undefined;
  let silentChecks = 0;
  const check = async (): Promise<void> => {
    if (++silentChecks >= STALL_CHECKS) child.kill('SIGKILL');
    const [first, now] = [await sink, sink && (await defaultSink())];
    if (first && now && now !== first) end();
  };
  const timer = setInterval(() => void check(), CHECK_MS);
  try {
    let rest = Buffer.alloc(0);
    for await (const chunk of child.stdout) {
      silentChecks = 0;
      const bytes = Buffer.concat([rest, chunk as Buffer]);
      rest = bytes.subarray(bytes.length - (bytes.length % INT16.bytes));
      yield deinterleave(bytes, INT16, 1)[0]!;
    }
    if (!wasEnded) throw new Error(await failure);
  } finally {
    clearInterval(timer);
    stop.removeEventListener('abort', drain);
    end();
  }
}

async function* recordWithAny(stop: AbortSignal): AsyncIterable<Float32Array> {
  const faults: string[] = [];
  for await (const command of recorders()) {
    try {
      return yield* record(command, stop);
    } catch (error) {
      faults.push(messageOf(error));
    }
  }
  throw new Error(faults.find((fault) => fault !== NO_RECORDER) ?? NO_RECORDER);
}

/** Rejects with the reason when system audio cannot be recorded outside the window. */
export async function checkMonitor(): Promise<void> {
  if (process.platform !== 'linux') {
    throw new Error(
      'On macOS and Windows, only the window can record system audio. Start it with "npm start".',
    );
  }
  for await (const _ of recordWithAny(new AbortController().signal)) return;
}

/** What the default output plays, on Linux. It warns of a failure, and keeps trying. */
export const monitorSource: AudioSource = async function* (stop) {
  while (!stop.aborted) {
    try {
      for await (const samples of recordWithAny(stop)) yield { type: 'audio', samples };
    } catch (error) {
      if (!stop.aborted) yield { type: 'warning', message: messageOf(error) };
      await sleep(RETRY_MS, undefined, { signal: stop }).catch(() => {});
    }
  }
};
