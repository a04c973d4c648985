// Decodes a short and a long file of each format, with no model: npx tsx test/bench/library/decode.ts [EXTENSION...]
// It needs FFmpeg to make the files, and Linux to read the memory.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { AudioWorker } from '../../../electron/audio/codecs/client';
import { fileSource } from '../../../electron/audio/file';
import { levelled } from '../../../electron/audio/leveller';
import { nodeLauncher } from '../../../electron/workers/launcher';
import { DIST, FIXTURES } from '../../support/needs';
import { measure } from '../speech/process';
import { printTable } from '../speech/table';

const ENCODINGS: Record<string, string> = {
  wav: '-ar 16000',
  flac: '-ar 16000',
  mp3: '-ar 44100 -ac 2',
  m4a: '-ar 44100 -ac 2',
  ogg: '-ar 44100 -ac 2 -c:a libvorbis',
  opus: '-ac 2',
  webm: '-ac 2 -c:a libopus',
};

async function decode(path: string) {
  const source = levelled(fileSource(path, { worker: new AudioWorker(nodeLauncher(DIST)) }));
  let samples = 0;
  for await (const event of source(new AbortController().signal)) {
    if (event.type === 'audio') samples += event.samples.length;
    else throw new Error(event.message);
  }
  console.log(JSON.stringify({ seconds: samples / 16_000 }));
}

async function compare(extensions: string[]) {
  const folder = mkdtempSync(join(tmpdir(), 'earmark-bench-'));
  const ffmpeg = (...args: string[]) => execFileSync('ffmpeg', ['-v', 'error', '-y', ...args]);
  const speech = join(FIXTURES, 'speech/meeting.flac');
  const rows = [];
  for (const extension of extensions) {
    const [clip, file] = ['clip', 'file'].map((name) => join(folder, `${name}.${extension}`)) as [
      string,
      string,
    ];
    ffmpeg('-i', speech, ...ENCODINGS[extension]!.split(' '), clip);
    const runs = [];
    for (const minutes of [10, 240]) {
      // A FLAC header states the length, so its frames cannot just be repeated.
      const codec = extension === 'flac' ? [] : ['-c', 'copy'];
      ffmpeg('-stream_loop', '-1', '-i', clip, '-t', String(minutes * 60), ...codec, file);
      runs.push(await measure(process.execPath, [...process.execArgv, __filename, '--file', file]));
    }
    const long = runs[1]!;
    const speed = long.lines[0]!.value.seconds / (long.usage.at(-1)!.cpuMs / 1000);
    rows.push([extension, ...runs.map((run) => Math.round(run.peakOwnMegabytes)), Math.round(speed)]);
    rmSync(file);
  }
  rmSync(folder, { recursive: true });
  printTable('Decoding', ['format', 'peak MB, 10 min', 'peak MB, 4 h', 'audio seconds a CPU second'], rows);
}

const args = process.argv.slice(2);
void (args[0] === '--file' ? decode(args[1]!) : compare(args.length > 0 ? args : Object.keys(ENCODINGS)));
