import {
  EncodedPacketSink,
  FilePathSource,
  Input,
  MATROSKA,
  MP4,
  OGG,
  QTFF,
  WEBM,
  type EncodedPacket,
  type InputAudioTrack,
} from 'mediabunny';
import { silence } from '../file/mono';
import { MAX_GAP_SECONDS, UnreadableAudio, type DecodedFile } from '../file/reader';
import { alacCookie, mp4Index, oggEnding } from './container-bytes';
import { openDecoder, type Decoder } from './decoders';
import { Gatherer } from './gatherer';

type Container = 'mp4' | 'ogg' | 'matroska';

const NAMES = { mp4: 'MP4', ogg: 'Ogg', matroska: 'WebM' };
const CACHE_BYTES = 1 << 20;
/** Packet times wobble by less than this. */
const MIN_GAP_SECONDS = 0.25;

export function openInput(path: string): Input {
  const source = new FilePathSource(path, { maxCacheSize: CACHE_BYTES, handleUnhandledError() {} });
  return new Input({ source, formats: [MP4, QTFF, MATROSKA, WEBM, OGG] });
}

async function audioTrack(input: Input, path: string, container: Container): Promise<InputAudioTrack> {
  const track = await input.getPrimaryAudioTrack().catch(() => null);
  if (track) return track;
  if (container === 'mp4' && !(await mp4Index(path))) {
    throw new UnreadableAudio(
      'is cut off before the end of its index, without which an MP4 or M4A cannot be read. Copy or export it again.',
    );
  }
  if ((await input.getTracks().catch(() => [])).length > 0)
    throw new UnreadableAudio('has no audio track. Choose a recording with sound.');
  throw new UnreadableAudio(
    `has no audio that Earmark can read: its ${NAMES[container]} header is damaged, or names another codec. Export it again.`,
  );
}

async function decoderFor(track: InputAudioTrack, path: string): Promise<Decoder> {
  const codec = (await track.getCodec()) ?? String(await track.getInternalCodecId());
  const config = await track.getDecoderConfig();
  const description = codec === 'alac' ? await alacCookie(path) : (config?.description as Uint8Array);
  const decoder = await openDecoder({
    codec,
    description: Buffer.from(description ?? []),
    sampleRate: await track.getSampleRate(),
    numberOfChannels: await track.getNumberOfChannels(),
  });
  if (decoder) return decoder;
  throw new UnreadableAudio(
    `has audio in a codec that Earmark cannot read (${codec}). Convert it to AAC, Opus, MP3 or FLAC.`,
  );
}

/** Yields null where it had to search past damage. */
async function* packetsOf(track: InputAudioTrack): AsyncIterable<EncodedPacket | null> {
  const sink = new EncodedPacketSink(track);
  for (let packet = await sink.getFirstPacket().catch(() => null); packet;) {
    yield packet;
    const { timestamp } = packet;
    packet = await sink.getNextPacket(packet).catch(() => null);
    for (let step = 1; !packet && step < MAX_GAP_SECONDS; step *= 2) {
      const later = await sink.getPacket(timestamp + step).catch(() => null);
      if (!later || later.timestamp <= timestamp) continue;
      packet = later;
      yield null;
    }
  }
}

/** Keeps to the track's own times, across pauses and damage. */
async function* blocksOf(
  track: InputAudioTrack,
  decoder: Decoder,
  file: DecodedFile,
): ReturnType<DecodedFile['blocks']> {
  const gathered = new Gatherer(file);
  let [seconds, emptySeconds, isDamaged] = [0, 0, false];
  for await (const packet of packetsOf(track)) {
    const decoded = packet && (await (async () => decoder.decode(packet.data))().catch(() => null));
    if (!packet || !decoded?.channelData[0]?.length) {
      isDamaged = seconds > 0;
      continue;
    }
    const { channelData, sampleRate } = decoded;
    const gap = packet.timestamp - seconds;
    if (gap > MIN_GAP_SECONDS) {
      yield* gathered.flush();
      file.sampleRate = sampleRate;
      const frames = gap < MAX_GAP_SECONDS ? Math.round(gap * sampleRate) : 0;
      if (isDamaged) yield { lostFrames: frames };
      else for (const quiet of silence(frames, sampleRate)) yield channelData.map(() => quiet);
      if (!isDamaged && seconds > 0) emptySeconds += gap;
      if (frames === 0 && file.seconds) file.seconds -= gap;
      [seconds, isDamaged] = [packet.timestamp, false];
    }
    // What lies before time zero only primes the decoder.
    const skip = seconds === 0 ? Math.max(0, Math.round(-packet.timestamp * sampleRate)) : 0;
    const kept = channelData.map((samples) => samples.subarray(skip));
    yield* gathered.add(kept, sampleRate);
    seconds += kept[0]!.length / sampleRate;
  }
  yield* gathered.flush();
  // The demuxer skips some damage without a word, which then looks like a pause.
  if (emptySeconds >= 1)
    file.remarks?.push(`has gaps of ${emptySeconds.toFixed(1)} s in all, from pauses or damage.`);
}

/** The audio of an MP4, Ogg or Matroska file. Any video in it is never decoded. */
export function openContainer(path: string, container: Container): DecodedFile {
  const remarks: string[] = [];
  const file: DecodedFile = {
    sampleRate: 0,
    seconds: undefined,
    remarks,
    async *blocks() {
      const input = openInput(path);
      let decoder: Decoder | undefined;
      try {
        const track = await audioTrack(input, path, container);
        const tracks = (await input.getAudioTracks()).length;
        if (tracks > 1) remarks.push(`has ${tracks} audio tracks. Only the main one was read.`);
        const ending = container === 'ogg' && (await oggEnding(path));
        if (ending === 'cut') remarks.push('is cut off. What comes before the cut was read.');
        if (ending === 'chained') remarks.push('joins several recordings. Only the first was read.');
        file.seconds = await (container === 'ogg' ? track.computeDuration() : track.getDurationFromMetadata())
          .then((seconds) => seconds || undefined)
          .catch(() => undefined);
        decoder = await decoderFor(track, path);
        yield* blocksOf(track, decoder, file);
      } finally {
        decoder?.free();
        input.dispose();
      }
    },
  };
  return file;
}
