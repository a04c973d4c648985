// A finished channel's audio as Ogg Opus, which any player opens.
import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { constants, setPriority } from 'node:os';
import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { EncodedPacketSink } from 'mediabunny';
import { syncFolder } from '../../../models/disk';
import { SAMPLE_RATE, samplesFromMs, spanLength, type SampleSpan } from '../../contract/clock';
import { journalSamples, readJournal } from '../journal';
import { int16FromFloats } from '../pcm';
import { openInput } from './container';
import { openOpus } from './decoders';
import { openOggOpus, opusHead } from './ogg-opus';

const STEP_SAMPLES = samplesFromMs(30_000);
const PAGE_SECONDS = 1;
/** A decoder that starts in the middle needs this long to settle. */
const PREROLL_SECONDS = 0.4;

export interface ArchivePaths {
  journal: string;
  archive: string;
}

/** It pauses after each, so that a worker whose parent was killed ends, and leaves the file to the next start. */
async function* steps(samples: number): AsyncIterable<SampleSpan> {
  for (let startSample = 0; startSample < samples; startSample += STEP_SAMPLES) {
    yield { startSample, endSample: Math.min(samples, startSample + STEP_SAMPLES) };
    await nextTurn();
  }
}

/** The file appears under its name only when it is whole, checked and on the disk. */
async function writeWhole(
  path: string,
  write: (file: number, draft: string) => Promise<void>,
): Promise<void> {
  const draft = `${path}.part`;
  const file = openSync(draft, 'w', 0o600);
  try {
    await write(file, draft)
      .then(() => fsyncSync(file))
      .finally(() => closeSync(file));
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
  syncFolder(dirname(path));
}

/** Any part of the span that lies outside the audio reads as silence. */
export async function readArchive(path: string, span: SampleSpan): Promise<Float32Array> {
  const samples = new Float32Array(spanLength(span));
  const input = openInput(path);
  const decoder = await openOpus(opusHead(SAMPLE_RATE, 0), 1);
  try {
    const track = await input.getPrimaryAudioTrack();
    if (!track) throw new Error('it has no audio track');
    const sink = new EncodedPacketSink(track);
    const from = span.startSample / SAMPLE_RATE - PREROLL_SECONDS;
    let packet = await (from > 0 ? sink.getPacket(from) : sink.getFirstPacket());
    for (; packet; packet = await sink.getNextPacket(packet)) {
      const at = Math.round(packet.timestamp * SAMPLE_RATE) - span.startSample;
      if (at >= samples.length) break;
      const [decoded] = (await decoder.decode(packet.data)).channelData;
      samples.set(decoded!.subarray(Math.max(0, -at), samples.length - at), Math.max(0, at));
    }
    return samples;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code) throw error;
    throw new Error(`The stored audio ${path} is damaged. The transcript is not affected.`, { cause: error });
  } finally {
    decoder.free();
    input.dispose();
  }
}

async function encode(journal: string, file: number): Promise<void> {
  const writer = await openOggOpus(SAMPLE_RATE, PAGE_SECONDS, (bytes) => writeFileSync(file, bytes));
  for await (const span of steps(journalSamples(journal))) await writer.add(readJournal(journal, span));
  await writer.finish();
}

/** For each second. It goes by the changes between samples, since the codec removes a microphone's constant offset. */
function levels(audio: Float32Array): number[] {
  return Array.from({ length: Math.ceil(audio.length / SAMPLE_RATE) }, (_, second) => {
    const end = Math.min(audio.length, (second + 1) * SAMPLE_RATE);
    let energy = 0;
    for (let i = second * SAMPLE_RATE + 1; i < end; i++) energy += (audio[i]! - audio[i - 1]!) ** 2;
    return Math.sqrt(energy / SAMPLE_RATE);
  });
}

/** The codec does not keep the waveform, so each second is compared by its level, all the way to the end. */
async function verify(journal: string, archive: string): Promise<void> {
  for await (const span of steps(journalSamples(journal))) {
    const around = levels(
      readJournal(journal, {
        startSample: span.startSample - SAMPLE_RATE,
        endSample: span.endSample + SAMPLE_RATE,
      }),
    );
    const after = levels(await readArchive(archive, span));
    const wrong = after.findIndex((level, at) => {
      const [earlier, before, later] = around.slice(at, at + 3) as [number, number, number];
      // A sudden sound is smeared a little into the silence beside it.
      const smear = 0.1 * Math.max(earlier, later) + 0.002;
      return Math.abs(before - level) > 0.75 * Math.max(before, level) + smear;
    });
    if (wrong >= 0)
      throw new Error(`The copy does not read back right at ${span.startSample / SAMPLE_RATE + wrong} s.`);
  }
}

/** The journal stays. Whoever holds the meeting removes it afterwards. */
export async function compressJournal({ journal, archive }: ArchivePaths): Promise<void> {
  // A recording's speech model comes first.
  setPriority(constants.priority.PRIORITY_LOW);
  await writeWhole(archive, async (file, draft) => {
    await encode(journal, file);
    await verify(journal, draft);
  });
}

export function expandArchive({
  journal,
  archive,
  samples,
}: ArchivePaths & { samples: number }): Promise<void> {
  return writeWhole(journal, async (file) => {
    for await (const span of steps(samples))
      writeFileSync(file, int16FromFloats(await readArchive(archive, span)));
  });
}
