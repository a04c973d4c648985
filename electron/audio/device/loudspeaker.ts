// Runs in a helper of its own, for the same reasons as the capture.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadNaudiodon, type OutputStream } from './naudiodon';

export interface LoudspeakerApi {
  open(params: { sampleRate: number }): void;
  /** Resolves when there is room for more. */
  play(pcm: Int16Array): Promise<void>;
  /** Resolves when all has been heard. */
  drain(): Promise<void>;
}

/** Pushes the last word through the system's buffers. */
const TRAILING_SECONDS = 0.3;

export function createLoudspeaker(): LoudspeakerApi {
  let stream: OutputStream;
  let rate = 0;
  let playsUntilMs = 0;
  const play = async (pcm: Int16Array): Promise<void> => {
    const isFirst = playsUntilMs === 0;
    playsUntilMs = Math.max(playsUntilMs, performance.now()) + (1000 * pcm.length) / rate;
    const hasRoom = stream.write(Buffer.from(pcm.buffer, pcm.byteOffset, pcm.byteLength));
    if (isFirst) stream.start();
    if (!hasRoom) await once(stream, 'drain');
  };
  return {
    open({ sampleRate }) {
      const naudiodon = loadNaudiodon();
      if (!naudiodon.getDevices().some((device) => device.maxOutputChannels > 0))
        throw new Error('no speakers were found');
      rate = sampleRate;
      stream = naudiodon.AudioIO({
        outOptions: {
          deviceId: -1,
          sampleRate,
          channelCount: 1,
          sampleFormat: 16,
          maxQueue: 8,
          closeOnError: false,
        },
      });
    },
    play,
    async drain() {
      await play(new Int16Array(Math.round(TRAILING_SECONDS * rate)));
      await sleep(playsUntilMs - performance.now());
    },
  };
}
