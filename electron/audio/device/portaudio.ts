// Runs in the capture helper. PortAudio prints on its own, and sees new devices only in a new process.
import { setTimeout as sleep } from 'node:timers/promises';
import type { InputDevice } from '../../contract/commands';
import { messageOf } from '../../contract/errors';
import { Mixer } from '../mixer';
import { deinterleave, INT16 } from '../pcm';
import { Resampler } from '../resampler';
import { loadNaudiodon, type Naudiodon } from './naudiodon';

export interface CaptureDevice extends InputDevice {
  id: number;
}

export interface CaptureApi {
  list(): { devices: CaptureDevice[] } | { missing: string };
  /** From then on, each notice is a Float32Array of 16 kHz mono audio. */
  start(device: CaptureDevice): void;
  /** Resolves after the last notice. */
  stop(): Promise<void>;
}

const BUFFER_MS = 20;
/** naudiodon's default of two buffers drops audio whenever this process is kept waiting. */
const QUEUE_MS = 60_000;
/** What was said just before Stop is still on its way through the system's audio buffers. */
const DRAIN_MS = 250;
/** ALSA's software devices claim 32 or more channels, which are all copies of the first two. */
const SOFTWARE_CHANNELS = 32;

function listInputs(naudiodon: Naudiodon): CaptureDevice[] {
  // Windows lists each microphone under several host APIs. WASAPI has full names and the true rates.
  const { defaultHostAPI, HostAPIs } = naudiodon.getHostAPIs();
  const host = HostAPIs.find(({ type }) => type === 'WASAPI') ?? HostAPIs[defaultHostAPI];
  return naudiodon
    .getDevices()
    .filter((device) => device.maxInputChannels > 0 && device.hostAPIName === host?.name)
    .map(({ id, name, maxInputChannels, defaultSampleRate }) => ({
      id,
      name,
      sampleRate: defaultSampleRate,
      channels: host?.type === 'ALSA' && maxInputChannels >= SOFTWARE_CHANNELS ? 2 : maxInputChannels,
      isDefault: id === host?.defaultInput,
    }));
}

export function createCapture(onAudio: (samples: Float32Array) => void): CaptureApi {
  let finish: (() => Promise<void>) | undefined;
  return {
    list() {
      let naudiodon;
      try {
        naudiodon = loadNaudiodon();
      } catch (error) {
        return { missing: messageOf(error).split('\n')[0]! };
      }
      return { devices: listInputs(naudiodon) };
    },

    start({ id, sampleRate, channels }) {
      const framesPerBuffer = Math.round((sampleRate * BUFFER_MS) / 1000);
      const stream = loadNaudiodon().AudioIO({
        inOptions: {
          deviceId: id,
          sampleRate,
          channelCount: channels,
          sampleFormat: 16,
          framesPerBuffer,
          highwaterMark: framesPerBuffer * channels * INT16.bytes,
          maxQueue: QUEUE_MS / BUFFER_MS,
          closeOnError: false,
        },
      });
      const [mixer, resampler] = [new Mixer(), new Resampler(sampleRate)];
      const ended = new Promise((resolve) => stream.once('close', resolve));
      stream.on('data', (bytes: Buffer) =>
        onAudio(resampler.push(mixer.mix(deinterleave(bytes, INT16, channels)))),
      );
      stream.start();
      finish = async () => {
        await sleep(DRAIN_MS);
        await Promise.all([stream.quit(), ended]);
        onAudio(resampler.finish());
      };
    },

    stop: async () => finish?.(),
  };
}
