import { Readable } from 'node:stream';
import type { DeviceList } from '../../contract/commands';
import { messageOf } from '../../contract/errors';
import { WorkerConnection } from '../../workers/connection';
import type { WorkerLauncher } from '../../workers/launcher';
import type { CaptureApi, CaptureDevice } from './portaudio';

const OPEN_TIMEOUT_MS = 20_000;
const STOP_TIMEOUT_MS = 3000;
/** Counted in ticks, so that a pause of this process is not taken for a dead microphone. */
const STALL_TICKS = 6;
const TICK_MS = 500;

export const NO_MICROPHONE = 'No microphone was found. Plug one in, allow Earmark to use it, and try again.';

export type DeviceChooser = (devices: CaptureDevice[]) => CaptureDevice;

export interface Microphone {
  name: string;
  /** Ends after `stop`, and also when the device or its helper is lost. */
  audio: AsyncIterable<Float32Array>;
  /** Drains the device. */
  stop(): Promise<void>;
  close(): void;
}

function withoutPortAudio(cause: string): string {
  return `PortAudio (naudiodon) did not load: ${cause.replace(/[.:\s]*$/, '')}. Record in the window, which works without it, or install a C++ compiler and run "npm install" again.`;
}

export async function listDevices(launch: WorkerLauncher): Promise<DeviceList> {
  const helper = new WorkerConnection<CaptureApi>(launch, 'capture');
  try {
    const found = await helper.call('list', undefined, OPEN_TIMEOUT_MS);
    if ('missing' in found) return { capture: 'page', reason: withoutPortAudio(found.missing) };
    return { capture: 'device', devices: found.devices.map(({ id: _id, ...device }) => device) };
  } catch (error) {
    return { capture: 'page', reason: withoutPortAudio(messageOf(error)) };
  } finally {
    helper.close();
  }
}

/** Opens one device in a helper process of its own. */
export async function openMicrophone(launch: WorkerLauncher, choose: DeviceChooser): Promise<Microphone> {
  const audio = new Readable({ objectMode: true, read: () => {} });
  let silentTicks = 0;
  let watchdog: NodeJS.Timeout | undefined;
  let closed = false;
  const close = (): void => {
    if (closed) return;
    closed = true;
    clearInterval(watchdog);
    helper.close();
    audio.push(null);
  };
  const helper = new WorkerConnection<CaptureApi>(launch, 'capture', {
    onLost: close,
    onNotice: (samples) => {
      silentTicks = 0;
      if (!closed && (samples as Float32Array).length > 0) audio.push(samples);
    },
  });

  try {
    const found = await helper.call('list', undefined, OPEN_TIMEOUT_MS);
    if ('missing' in found) throw new Error(withoutPortAudio(found.missing));
    const device = choose(found.devices);
    await helper.call('start', device, OPEN_TIMEOUT_MS).catch((error: unknown) => {
      throw new Error(
        `The microphone ${device.name} cannot be opened (${messageOf(error)}). Close other programs that use it, allow Earmark to use the microphone, or choose another.`,
      );
    });
    watchdog = setInterval(() => ++silentTicks >= STALL_TICKS && close(), TICK_MS);
    const stop = (): Promise<void> => helper.call('stop', undefined, STOP_TIMEOUT_MS).then(close, close);
    return { name: device.name, audio, stop, close };
  } catch (error) {
    close();
    throw error;
  }
}
