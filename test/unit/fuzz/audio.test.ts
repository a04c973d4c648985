import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readArchive } from '../../../electron/audio/codecs/archive';
import { openOggOpus } from '../../../electron/audio/codecs/ogg-opus';
import { Journal, readJournal } from '../../../electron/audio/journal';
import { joinAudio, readAudio, rms, speechPath, tone, wavBytes } from '../../support/audio';
import { mangled, orRefused, runs } from '../../support/fuzz';
import { scratchFolder } from '../../support/scratch';

const samples = fc
  .int16Array({ minLength: 1, maxLength: 300 })
  .map((values) => Float32Array.from(values, (value) => value / 32_768));
const spans = (most: number) =>
  fc
    .tuple(fc.integer({ min: -50, max: most }), fc.nat(most))
    .map(([startSample, length]) => ({ startSample, endSample: startSample + length }));

test('a journal gives back what was appended, and silence outside it', () => {
  const property = fc.property(fc.array(samples), spans(500), (parts, span) => {
    const journal = Journal.temporary();
    for (const part of parts) journal.append(part);
    const [read, all] = [journal.read(span), joinAudio(parts)];
    journal.close();
    expect(read).toHaveLength(span.endSample - span.startSample);
    expect(read.every((sample, at) => sample === (all[span.startSample + at] ?? 0))).toBe(true);
  });
  fc.assert(property, runs(200));
});

test('any bytes are a journal, and what is appended to them reads back in its place', () => {
  const path = join(scratchFolder(), 'microphone.pcm');
  const property = fc.property(fc.uint8Array({ maxLength: 99 }), samples, (bytes, more) => {
    writeFileSync(path, bytes);
    const journal = Journal.open(path);
    journal.append(more);
    journal.close();
    const kept = new Int16Array(bytes.buffer, 0, bytes.length >> 1);
    expect([...readJournal(path, { startSample: 0, endSample: journal.length })]).toEqual([
      ...Array.from(kept, (value) => value / 32_768),
      ...more,
    ]);
  });
  fc.assert(property, runs(30));
});

test('a WAV file gives back its samples', async () => {
  const path = join(scratchFolder(), 'audio');
  const property = fc.asyncProperty(samples, async (audio) => {
    writeFileSync(path, wavBytes(audio));
    expect([...(await readAudio(path))]).toEqual([...audio]);
  });
  await fc.assert(property, runs(50));
});

test.for([
  ['WAV', wavBytes(tone(440, 0.1)), 47],
  ['FLAC', readFileSync(speechPath('yes')), 200],
] as const)('a mangled %s file gives finite audio or a clear error', async ([, original, headerBytes]) => {
  const path = join(scratchFolder(), 'mangled');
  const property = fc.asyncProperty(mangled(original, headerBytes), async (bytes) => {
    writeFileSync(path, bytes);
    const audio = await orRefused(() => readAudio(path), /mangled (is|has|holds|lasts) /);
    expect(audio?.every(Number.isFinite)).not.toBe(false);
  });
  await fc.assert(property, runs(200));
});

test('stored audio reads back from any place, and when mangled gives finite audio or a clear error', async () => {
  const pages: Uint8Array[] = [];
  const writer = await openOggOpus(16_000, 0.2, (page) => pages.push(page.slice()));
  await writer.add(tone(440, 1));
  await writer.finish();
  const [original, path] = [Buffer.concat(pages), join(scratchFolder(), 'file.opus')];

  writeFileSync(path, original);
  const whole = fc.asyncProperty(fc.integer({ min: 800, max: 14_000 }), async (startSample) => {
    const audio = await readArchive(path, { startSample, endSample: startSample + 1600 });
    expect(rms(audio)).toBeCloseTo(0.354, 1);
  });
  await fc.assert(whole, runs(15));
  const damaged = fc.asyncProperty(mangled(original, 150), spans(16_000), async (bytes, span) => {
    writeFileSync(path, bytes);
    const audio = await orRefused(() => readArchive(path, span), /^The stored audio .* is damaged/);
    expect(audio?.every(Number.isFinite)).not.toBe(false);
  });
  await fc.assert(damaged, runs(50));
});
