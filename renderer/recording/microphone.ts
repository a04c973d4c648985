import { messageOf } from '../../electron/contract/errors';
import { notify } from '../notices/store';
import { openTap, type Tap } from './tap';

const NO_MICROPHONE = 'No microphone was found. Plug one in, or turn it on in your sound settings.';

export const RETRY_MS = 1000;

const REFUSALS: Record<string, string> = {
  NotFoundError: NO_MICROPHONE,
  NotAllowedError:
    'Earmark is not allowed to use the microphone. Allow it for this page, and in your privacy settings.',
  NotReadableError: 'The microphone could not be opened. Close other programs that use it, then try again.',
};

export interface MicrophoneListeners {
  onAudio(samples: Int16Array, sampleRate: number): void;
  /** The microphone went away, and there is no other. One is looked for until this is closed. */
  onLost(message: string): void;
  /** Audio is about to come again, from the same microphone or another. */
  onBack?(): void;
}

/** A browser hides the names until the user has allowed the microphone once. */
export async function listMicrophones(): Promise<MediaDeviceInfo[]> {
  return (await navigator.mediaDevices.enumerateDevices()).filter(({ kind }) => kind === 'audioinput');
}

async function openStream(name: string | null): Promise<MediaStream> {
  const deviceId = (await listMicrophones()).find(({ label }) => label === name)?.deviceId;
  try {
    // The browser's voice processing is made for calls. It would take the far side out of a meeting.
    const raw = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
    const stream = await navigator.mediaDevices.getUserMedia({
      audio: { ...raw, ...(deviceId && { deviceId: { exact: deviceId } }) },
    });
    if (name && labelOf(stream) !== name) {
      notify({ message: `The microphone ${name} was not found. Recording from ${labelOf(stream)}.` });
    }
    return stream;
  } catch (error) {
    throw new Error(
      REFUSALS[(error as Error).name] ?? `The microphone could not be opened: ${messageOf(error)}`,
    );
  }
}

function labelOf(stream: MediaStream): string {
  return stream.getAudioTracks()[0]?.label || 'the default microphone';
}

/** Opens the named microphone in the page. Resolves with the function that delivers its last samples and closes it. */
export async function openMicrophone(
  name: string | null,
  listeners: MicrophoneListeners,
): Promise<() => Promise<void>> {
  let tap: Tap | undefined;
  let isClosed = false;
  // A new tap each time, as the old one's audio context may have died with the device.
  const connect = async (stream: MediaStream): Promise<void> => {
    try {
      tap = await openTap((samples, sampleRate) => listeners.onAudio(samples, sampleRate));
      if (isClosed) await tap.close();
    } catch (error) {
      for (const track of stream.getTracks()) track.stop();
      throw error;
    }
    tap.connect(stream);
    const [track] = stream.getAudioTracks();
    const onEnded = (): void => void reconnect(labelOf(stream));
    if (track?.readyState === 'ended') onEnded();
    else track?.addEventListener('ended', onEnded);
  };
  const reconnect = async (old: string): Promise<void> => {
    const lost = `The microphone ${old} was unplugged.`;
    if (!isClosed) await tap?.close();
    for (let tries = 0; ; tries++) {
      if (isClosed) return;
      try {
        const stream = await openStream(null);
        listeners.onBack?.();
        await connect(stream);
        const where = labelOf(stream) === old ? 'again' : `on ${labelOf(stream)}`;
        return notify({ message: `${lost} Earmark is recording ${where}.` });
      } catch {
        if (tries === 0) listeners.onLost(`${lost} Looking for one that works.`);
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    }
  };
  await connect(await openStream(name));
  return async () => {
    isClosed = true;
    await tap?.close();
  };
}
