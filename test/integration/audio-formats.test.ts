import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, type TestContext } from 'vitest';
import { levelled } from '../../electron/audio/leveller';
import {
  agreementDb,
  collect,
  decode,
  joinAudio,
  readAudio,
  rms,
  speechPath,
  speechText,
} from '../support/audio';
import { plainWords, sourceOf, spokenWords, startEngine } from '../support/engine';
import { DIST, needProgram } from '../support/needs';
import { scratchFolder } from '../support/scratch';

const CLEAN = speechPath('plain-3');
const LONG = speechPath('meeting');
const VIDEO = '-f lavfi -i color=s=64x64:r=5 -shortest';

function convert(context: TestContext, name: string, options: string, from = CLEAN): string {
  const path = join(scratchFolder(), name);
  const args = ['-v', 'error', '-i', from, ...options.split(' ').filter(Boolean), path];
  execFileSync(needProgram(context, 'ffmpeg'), args);
  return path;
}

function changed(path: string, change: (bytes: Buffer) => Buffer): string {
  writeFileSync(path, change(readFileSync(path)));
  return path;
}

/** How much later the copy's loudness runs than the original's, in milliseconds. */
function delayMs(original: Float32Array, copy: Float32Array): number {
  const levels = (audio: Float32Array) =>
    Array.from({ length: audio.length / 80 }, (_, at) => rms(audio.subarray(at * 80, at * 80 + 160)));
  const [before, after] = [levels(original), levels(copy)];
  const match = (lag: number) => before.reduce((sum, level, at) => sum + level * (after[at + lag] ?? 0), 0);
  return 5 * Array.from({ length: 121 }, (_, at) => at - 60).reduce((a, b) => (match(b) > match(a) ? b : a));
}

const SAVED = [
  ['a.wav', '-ar 8000 -c:a pcm_mulaw'],
  ['a.wav', '-ar 96000 -c:a pcm_s24le -ac 6'],
  ['a.flac', '-ar 96000'],
  ['a.mp3', '-ar 8000'],
  ['a.mp3', '-ar 44100 -ac 2 -q:a 4'],
  ['a.mp3', '-ar 22050 -write_xing 0 -id3v2_version 0'],
  ['a.m4a', '-ar 8000'],
  ['a.m4a', '-ar 44100 -ac 2'],
  ['a.m4a', '-ar 96000'],
  ['a.m4a', '-ar 48000 -c:a alac'],
  ['a.aac', '-ar 32000'],
  ['a.ogg', '-ar 8000 -c:a libvorbis'],
  ['a.ogg', '-ar 96000 -ac 2 -c:a libvorbis'],
  ['a.opus', '-ar 8000'],
  ['a.opus', '-ar 48000 -ac 6'],
  ['a.webm', '-ar 48000 -ac 2 -c:a libopus -live 1'],
  ['a.webm', `${VIDEO} -c:v libvpx -ar 44100 -c:a libvorbis`],
  ['a.mka', '-ar 48000 -c:a flac'],
  ['a.mp4', `${VIDEO} -c:v mpeg4 -ar 48000 -ac 2`],
  ['a.mp4', '-ar 48000 -movflags frag_keyframe+empty_moov -frag_duration 500000'],
  ['a.mp4', '-ar 44100 -c:a libmp3lame'],
  ['a.mov', '-ar 48000 -c:a pcm_s16be'],
  ['left only.mp3', '-ar 44100 -af pan=stereo|c0=c0|c1=0*c0'],
  ['right only.m4a', '-ar 44100 -af pan=stereo|c0=0*c0|c1=c0'],
  ['inverted.m4a', '-ar 48000 -af pan=stereo|c0=c0|c1=-1*c0'],
  ['inverted.opus', '-af pan=stereo|c0=c0|c1=-1*c0'],
  ['quiet.wav', '-af volume=-55dB'],
  ['quieter.wav', '-af volume=-75dB -c:a pcm_f32le'],
  ['quiet.m4a', '-ar 44100 -af volume=-50dB'],
] as const;

test('one clip gives the same words at the same times, however it was saved', async (context) => {
  const { engine, messages } = startEngine({ speechModel: 'whisper-tiny', language: 'en' });
  const clean = await readAudio(CLEAN);
  const words = plainWords(speechText('plain-3').join(' '));
  const results = await Promise.all(
    SAVED.map(async ([name, options]) => {
      const path = convert(context, name, options);
      const meeting = await engine.transcribeFile(path, { save: true, facts: false });
      const stored = engine.audioOf(meeting.id);
      const samples = await stored.read({ startSample: 0, endSample: stored.samples });
      const heard = spokenWords(meeting);
      // A bare stream does not say how long its encoder's delay was.
      const slackMs = /aac|xing|frag/.test(name + options) ? 60 : 10;
      return {
        file: `${name} ${options}`,
        // A codec's loss may cost one word, such as "hour" for "our".
        hasWords:
          (heard.length === words.length && heard.filter((word, at) => word !== words[at]).length <= 1) ||
          heard,
        isOnTime: Math.abs(delayMs(clean, samples)) <= slackMs,
        isWhole: Math.abs(samples.length - clean.length) < 0.2 * 16_000,
      };
    }),
  );
  expect(results).toEqual(
    results.map(({ file }) => ({ file, hasWords: true, isOnTime: true, isWhole: true })),
  );
  expect(messages()).toEqual([]);
});

describe('a file that is cut off keeps what can be read, and says so', () => {
  test.for([
    ['a.mp3', ''],
    ['a.m4a', '-movflags faststart'],
    ['a.ogg', '-c:a libvorbis'],
    ['a.opus', ''],
    ['a.webm', ''],
  ] as const)('%s', async ([name, options], context) => {
    const clean = await readAudio(LONG);
    const path = changed(convert(context, name, options, LONG), (bytes) =>
      bytes.subarray(0, bytes.length >> 1),
    );
    const { samples, warnings } = await decode(path);
    expect(samples.length / clean.length).toSatisfy((share: number) => share > 0.35 && share < 0.6);
    expect(Math.abs(delayMs(clean, samples))).toBeLessThanOrEqual(10);
    expect(warnings).toEqual([expect.stringMatching(/a\.\w+ is cut off/)]);
  });
});

test.for(['a.mp3', 'a.m4a', 'a.opus', 'a.webm'])(
  '%s with damage in the middle is read to its end',
  async (name, context) => {
    const clean = await readAudio(LONG);
    const path = changed(convert(context, name, '', LONG), (bytes) =>
      bytes.fill(0x55, bytes.length >> 2, Math.floor(bytes.length / 3)),
    );
    const { samples, warnings } = await decode(path);
    expect(Math.abs(delayMs(clean.subarray(-80_000), samples.subarray(-80_000)))).toBeLessThan(150);
    expect(samples.length).toBeGreaterThan(clean.length * 0.85);
    expect(warnings).toEqual([expect.stringContaining('damage')]);
  },
);

test.for([
  ['a video with no sound', 'a.mp4', `${VIDEO} -t 1 -an -c:v mpeg4`, 1, /has no audio track/],
  ['an M4A that lost its index', 'a.m4a', '', 0.5, /is cut off before the end of its index/],
  ['a codec that Earmark lacks', 'a.mp4', '-ar 48000 -c:a ac3', 1, /has audio in a codec .*ac3/],
  ['the first bytes of an Ogg', 'a.ogg', '', 0.002, /has no audio .* header is damaged/],
  ['the first bytes of a WebM', 'a.webm', '', 0.002, /has no audio .* header is damaged/],
] as const)('%s is refused with the cause', async ([, name, options, share, message], context) => {
  const path = changed(convert(context, name, options), (bytes) => bytes.subarray(0, bytes.length * share));
  await expect(decode(path)).rejects.toThrow(new RegExp(`${name} ${message.source}`));
});

test('text that is named as an MP3 is refused', async () => {
  const path = join(scratchFolder(), 'page.mp3');
  writeFileSync(path, '<html>Not found</html>\n'.repeat(5000));
  await expect(decode(path)).rejects.toThrow(/page\.mp3 holds no audio/);
});

test('joined MP3 files may differ in rate, and what an Ogg or MP4 leaves unread is named', async (context) => {
  const joinedTo = (name: string, options: string) => (bytes: Buffer) =>
    Buffer.concat([bytes, readFileSync(convert(context, name, options))]);
  const clean = await readAudio(CLEAN);
  const mp3 = await decode(changed(convert(context, 'a.mp3', '-ar 44100'), joinedTo('b.mp3', '-ar 22050')));
  expect(mp3.samples.length / clean.length).toBeCloseTo(2, 0.7);
  const ogg = await decode(changed(convert(context, 'a.opus', ''), joinedTo('b.opus', '')));
  expect(ogg.warnings).toEqual([expect.stringContaining('joins several recordings')]);
  const mp4 = await decode(convert(context, 'a.mp4', '-map 0 -map 0'));
  expect(mp4.warnings).toEqual([expect.stringContaining('has 2 audio tracks')]);
});

test('an M4A may come through a pipe', (context) => {
  const command = 'cat "$0" | "$1" "$2" transcribe /dev/stdin --no-facts --model whisper-tiny';
  const args = ['-c', command, convert(context, 'a.m4a', ''), process.execPath, join(DIST, 'cli.js')];
  const env = { ...process.env, EARMARK_HOME: scratchFolder() };
  expect(execFileSync(needProgram(context, 'sh'), args, { env }).toString()).toMatch(/river/);
});

describe('levelling', () => {
  const level = async (...parts: Float32Array[]) => (await collect(levelled(sourceOf(...parts)))).samples;
  const hiss = (seconds: number) =>
    Float32Array.from({ length: seconds * 16_000 }, (_, i) => Math.sin(i * i) / 3000);

  test('leaves ordinary speech, and the hiss in a long pause, as they are', async () => {
    const speech = await readAudio(CLEAN);
    const audio = joinAudio([speech, hiss(60), speech]);
    const result = await level(audio);
    expect(result).toHaveLength(audio.length);
    expect(agreementDb(audio, result)).toBe(Infinity);
  });

  test('turns up quiet speech that follows a loud click, and does not clip the click', async () => {
    const quiet = (await readAudio(LONG)).map((sample) => sample / 1000);
    const result = await level(Float32Array.of(0.9, -0.9), quiet);
    expect(rms(result.subarray(16_000)) / rms(quiet)).toBeGreaterThan(50);
    expect(result[0]).toBeCloseTo(0.9);
  });
});
