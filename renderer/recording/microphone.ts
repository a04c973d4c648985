import { messageOf } from '../../electron/contract/errors';
import { notify } from '../notices/store';
import { openTap } from './tap';

export const NO_MICROPHONE = 'No microphone was found. Plug one in, or turn it on in your sound settings.';

const REFUSALS: Record<string, string> = {
  NotFoundError: NO_MICROPHONE,
  NotAllowedError:
    'Earmark is not allowed to use the microphone. Allow it for this page, and in your privacy settings.',
  NotReadableError: 'The microphone could not be opened. Close other programs that use it, then try again.',
};

export interface MicrophoneListeners {
  onAudio(samples: Int16Array, sampleRate: number): void;
  /** The microphone went away, and there is no other. */
  onLost(message: string): void;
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
  const tap = await openTap((samples, sampleRate) => listeners.onAudio(samples, sampleRate));
  const connect = async (wanted: string | null): Promise<string> => {
    const stream = await openStream(wanted);
    tap.connect(stream);
    stream.getAudioTracks()[0]?.addEventListener('ended', () => {
      const lost = `The microphone ${labelOf(stream)} was unplugged.`;
      connect(null).then(
        (next) => notify({ message: `${lost} Recording continues on ${next}.` }),
        () => listeners.onLost(`${lost} There is no other, so the recording was stopped and saved.`),
      );
    });
    return labelOf(stream);
  };
  await connect(name).catch(async (error: unknown) => {
    await tap.close();
    throw error;
  });
  return () => tap.close();
}
