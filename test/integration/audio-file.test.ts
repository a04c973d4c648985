import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fileSource } from '../../electron/audio/file';
import { agreementDb, collect, readAudio, speechPath, tone, wavBytes } from '../support/audio';
import { needProgram } from '../support/needs';
import { scratchFolder } from '../support/scratch';

const CLEAN = speechPath('plain-1');

function saved(bytes: Uint8Array | string, name = 'audio.wav'): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, bytes);
  return path;
}

describe('a file that sox saved reads as the clean one', () => {
  // The floor in dB allows for what the encoding loses, and for the band just below the lower Nyquist limit.
  test.for([
    ['wav', '', 90],
    ['wav', '-b 8', 20],
    ['wav', '-b 24 -r 48000 -c 2', 25],
    ['wav', '-b 32 -r 44100 -c 6', 25],
    ['wav', '-e float -b 32 -r 96000', 25],
    ['wav', '-e float -b 64 -r 192000', 25],
    ['wav', '-e a-law', 25],
    ['wav', '-e mu-law', 25],
    ['wav', '-B -b 16', 90],
    ['wav', '-r 8000', 10],
    ['flac', '-b 8', 20],
    ['flac', '-b 24 -r 44100 -c 2', 25],
    ['flac', '-r 11025', 10],
    ['flac', '-r 37123', 25],
    ['flac', '-b 24 -r 192000 -c 8', 25],
  ] as const)('%s %s', async ([extension, options, floorDb], context) => {
    const path = join(scratchFolder(), `saved.${extension}`);
    execFileSync(needProgram(context, 'sox'), ['-D', CLEAN, ...options.split(' ').filter(Boolean), path]);
    const clean = await readAudio(CLEAN);
    const { samples, warnings } = await collect(fileSource(path));
    expect(warnings).toEqual([]);
    expect(Math.abs(samples.length - clean.length)).toBeLessThanOrEqual(2);
    expect(agreementDb(clean, samples)).toBeGreaterThan(floorDb);
  });
});

test.for([
  ['0', '16', 'remix 1 1v0.9'],
  ['5', '16', 'remix 1v0.5 1 delay 0 1s'],
  ['8', '24', 'remix 1 1v0.6 vol 0.9'],
  ['8', '24', 'pad 1 1'],
  ['8', '16', 'synth whitenoise channels 2'],
] as const)(
  'FLAC at level %s, %s bits (%s) decodes to the very samples that sox gets',
  async ([level, bits, effects], context) => {
    const [flac, wav] = ['saved.flac', 'saved.wav'].map((name) => join(scratchFolder(), name)) as [
      string,
      string,
    ];
    const sox = needProgram(context, 'sox');
    execFileSync(sox, ['-V1', '-R', '-D', CLEAN, '-C', level, '-b', bits, flac, ...effects.split(' ')]);
    execFileSync(sox, [flac, wav]);
    const [fromFlac, fromWav] = [await readAudio(flac), await readAudio(wav)];
    expect(fromFlac).toHaveLength(fromWav.length);
    expect(agreementDb(fromWav, fromFlac)).toBe(Infinity);
  },
);

describe('a WAV header', () => {
  const audio = tone(440, 0.5);
  const plain = wavBytes(audio);
  const insert = (chunk: string) =>
    Buffer.concat([plain.subarray(0, 36), Buffer.from(chunk, 'latin1'), plain.subarray(36)]);
  const sized = (size: number, file = Buffer.from(plain)) => (
    file.writeUInt32LE(size, file.indexOf('data') + 4),
    file
  );
  const rf64 = sized(0xffffffff, insert(`ds64\x1c\0\0\0${'\0'.repeat(8)}\x80\x3e${'\0'.repeat(18)}`));
  rf64.write('RF64');

  test.for([
    ['a padded chunk of odd size', insert('LIST\x03\0\0\0abc\0')],
    ['an unpadded one', insert('LIST\x03\0\0\0abc')],
    ['tags after the audio', Buffer.concat([plain, Buffer.from('LIST\x04\0\0\0INFO')])],
    ['an ID3 tag before it', Buffer.concat([Buffer.from('ID3\x04\0\0\0\0\x01\0'), Buffer.alloc(128), plain])],
    ['the size of a recorder that crashed', sized(0)],
    ['the size of a pipe', sized(0xffffffff)],
    ['the 64-bit size of RF64', Buffer.concat([rf64, Buffer.from('LIST\x04\0\0\0INFO')])],
  ] as const)('may have %s', async ([, bytes]) => {
    expect(await collect(fileSource(saved(bytes)))).toEqual({
      samples: await readAudio(saved(plain)),
      warnings: [],
    });
  });
});

test.for(['wav', 'flac'])(
  'a %s file that is cut off keeps what can be read, with a warning',
  async (extension) => {
    const clean = await readAudio(CLEAN);
    const whole = extension === 'wav' ? wavBytes(clean) : readFileSync(CLEAN);
    const { samples, warnings } = await collect(
      fileSource(saved(whole.subarray(0, (whole.length >> 1) | 1))),
    );
    expect(samples.length).toBeGreaterThan(clean.length * 0.35);
    expect(agreementDb(samples, clean)).toBeGreaterThan(90);
    expect(warnings).toEqual([expect.stringMatching(/cut off or damaged: 1\.\d s of 3\.1 s/)]);
  },
);

test('a FLAC file with damage in the middle keeps the rest, at its own time', async () => {
  const clean = await readAudio(speechPath('meeting'));
  const bytes = readFileSync(speechPath('meeting')).fill(0x55, 100_000, 120_000);
  const { samples, warnings } = await collect(fileSource(saved(bytes)));
  expect(agreementDb(clean.subarray(0, 48_000), samples)).toBeGreaterThan(90);
  expect(agreementDb(clean.subarray(-48_000), samples.subarray(-48_000))).toBeGreaterThan(90);
  expect(samples).toHaveLength(clean.length);
  expect(warnings).toEqual([expect.stringContaining('damaged')]);
});

test.for([
  ['text', 'Minutes of the meeting', /not an audio file .* WAV, FLAC, MP3/],
  ['nothing', '', /is empty/],
  ['a header alone', wavBytes(new Float32Array(0)), /holds no audio/],
  ['half a header', wavBytes(tone(440, 1)).subarray(0, 30), /cut off before any audio/],
  ['an absurd rate', wavBytes(tone(440, 1), 1), /sample rate of 1 Hz/],
  ['AIFF', 'FORM\0\0\0\0AIFF', /an AIFF file.*Convert/],
] as const)('a file of %s is refused by name', async ([, bytes, message]) => {
  await expect(readAudio(saved(bytes, 'notes.wav'))).rejects.toThrow(
    new RegExp(`notes\\.wav .*${message.source}`),
  );
});

test('a missing file and a folder are refused by name', async () => {
  await expect(readAudio('nowhere.wav')).rejects.toThrow('nowhere.wav does not exist');
  await expect(readAudio(scratchFolder())).rejects.toThrow('is a folder');
});

test('a paced file comes no faster than speech, and ends at the stop', async () => {
  const stop = new AbortController();
  const started = performance.now();
  let samples = 0;
  for await (const event of fileSource(speechPath('meeting'), { paced: true })(stop.signal)) {
    if (event.type === 'audio') samples += event.samples.length;
    if (samples >= 8000) stop.abort();
  }
  expect(samples).toBe(8192);
  expect(performance.now() - started).toBeGreaterThan(500);
});
