import { setTimeout as sleep } from 'node:timers/promises';
import { samplesFromMs } from '../../contract/clock';
import type { WorkerLauncher } from '../../workers/launcher';
import { gapEvents, type AudioSource } from '../source';
import { NO_MICROPHONE, openMicrophone, type DeviceChooser, type Microphone } from './microphone';
import type { CaptureDevice } from './portaudio';

export { listDevices } from './microphone';

const RETRY_MS = 1000;

export interface DeviceOptions {
  /** Fail when the named device is not there at the start, instead of taking the default one. */
  required?: boolean;
}

/** By its name, or by a part of it that fits no other. */
function findDevice(devices: CaptureDevice[], name: string): CaptureDevice | undefined {
  const partly = devices.filter((device) => device.name.toLowerCase().includes(name.toLowerCase()));
  return devices.find((device) => device.name === name) ?? (partly.length === 1 ? partly[0] : undefined);
}

function chooser(name: string | null, required = false): DeviceChooser {
  return (devices) => {
    const fallback = devices.find((device) => device.isDefault) ?? devices[0];
    if (!fallback) throw new Error(NO_MICROPHONE);
    const named = name === null ? fallback : findDevice(devices, name);
    if (named || !required) return named ?? fallback;
    throw new Error(
      `No single microphone is called "${name}". Choose from: ${devices.map((each) => each.name).join(', ')}.`,
    );
  };
}

/** Keeps trying until a device opens, or the recording is stopped. */
async function reopen(
  launch: WorkerLauncher,
  name: string | null,
  stop: AbortSignal,
): Promise<Microphone | undefined> {
  while (!stop.aborted) {
    const microphone = await openMicrophone(launch, chooser(name)).catch(() => undefined);
    if (microphone) return microphone;
    await sleep(RETRY_MS, undefined, { signal: stop }).catch(() => {});
  }
  return undefined;
}

async function* drain(microphone: Microphone, stop: AbortSignal): AsyncIterable<Float32Array> {
  const finish = (): void => void microphone.stop();
  if (stop.aborted) finish();
  stop.addEventListener('abort', finish);
  try {
    yield* microphone.audio;
  } finally {
    stop.removeEventListener('abort', finish);
  }
}

/**
 * A microphone through PortAudio; `name` is null for the system's default. When the device is lost the
 * source moves to one that works, and fills the gap with silence so that the meeting keeps its clock.
 */
export function deviceSource(
  launch: WorkerLauncher,
  name: string | null,
  options: DeviceOptions = {},
): AudioSource {
  return async function* (stop) {
    let microphone: Microphone | undefined = await openMicrophone(launch, chooser(name, options.required));
    let heardAtMs: number | undefined;
    let lost = false;
    try {
      while (microphone) {
        for await (const samples of drain(microphone, stop)) {
          if (lost) {
            yield* gapEvents(
              `Recording continues on ${microphone.name}.`,
              'The microphone was unplugged or stopped.',
              samplesFromMs(performance.now() - heardAtMs!) - samples.length,
            );
          }
          const first = heardAtMs === undefined;
          [heardAtMs, lost] = [performance.now(), false];
          yield { type: 'audio', samples };
          if (first && name !== null && !microphone.name.toLowerCase().includes(name.toLowerCase())) {
            yield {
              type: 'warning',
              message: `The microphone ${name} is not there. Recording on ${microphone.name}.`,
            };
          }
        }
        if (stop.aborted) return;
        if (heardAtMs === undefined) {
          throw new Error(
            `The microphone ${microphone.name} gives no audio. Check that Earmark may use it, or choose another.`,
          );
        }
        if (!lost)
          yield {
            type: 'warning',
            message: `The microphone ${microphone.name} was unplugged or stopped. Looking for one that works.`,
          };
        lost = true;
        microphone = await reopen(launch, name, stop);
      }
    } finally {
      microphone?.close();
    }
  };
}
