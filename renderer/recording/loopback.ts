import { create } from 'zustand';
import { messageOf } from '../../electron/contract/errors';
import type { AppState } from '../../electron/contract/events';
import { useMirror } from '../engine/app-state';
import { engine } from '../engine/client';
import { openTap } from './tap';
import { Uplink } from './uplink';

/** Where the user allows it, by the system on which this page runs. */
export function systemAudioAdvice(): string {
  if (!window.earmark)
    return 'In the browser’s dialog, choose the call’s tab or the whole screen, and share its audio.';
  return navigator.userAgent.includes('Macintosh')
    ? 'On macOS 14.2 or later, allow Earmark in System Settings, under Privacy & Security, Screen & System Audio Recording. If you start it from a terminal, allow the terminal.'
    : 'Check that the call plays on the default output, and that no program has that output to itself.';
}

const REFUSALS: Record<string, string> = {
  NotAllowedError: 'Earmark was not allowed to record system audio.',
  InvalidStateError: 'System audio needs a click before it can start.',
};

/** Why this page does not capture system audio although the recording wants it. */
export const useLoopback = create<{ fault: string | undefined }>(() => ({ fault: undefined }));

let session: Promise<(() => Promise<void>) | undefined> | undefined;

async function capture(): Promise<() => Promise<void>> {
  // Voice processing would change the signal, and its echo in the microphone could then not be found.
  const stream = await navigator.mediaDevices.getDisplayMedia({
    audio: { echoCancellation: false, noiseSuppression: false, autoGainControl: false },
    video: { width: 16, height: 16, frameRate: 1 },
  });
  const [track] = stream.getAudioTracks();
  // macOS refuses with a track that has already ended.
  if (track?.readyState !== 'live') {
    for (const other of stream.getTracks()) other.stop();
    throw new DOMException('', 'NotAllowedError');
  }
  track.addEventListener('ended', () =>
    useLoopback.setState({ fault: 'The system stopped sharing its audio.' }),
  );
  const uplink = new Uplink(engine, 'system');
  uplink.open();
  const tap = await openTap((samples, sampleRate) => uplink.push(samples, sampleRate));
  tap.connect(stream);
  return async () => {
    await tap.close();
    await uplink.flush();
  };
}

/** Resolves when the engine has the last sample. */
export async function endLoopback(): Promise<void> {
  const ending = session;
  session = undefined;
  useLoopback.setState({ fault: undefined });
  // A dialog that is still open must not hold up Stop.
  await Promise.race([
    ending?.then((close) => close?.()),
    new Promise((resolve) => setTimeout(resolve, 2000)),
  ]);
}

export async function startLoopback(): Promise<void> {
  void endLoopback();
  const mine: typeof session = (session = capture().catch((error: unknown) => {
    const cause =
      REFUSALS[(error as Error).name] ?? `System audio could not be opened (${messageOf(error)}).`;
    if (session === mine) useLoopback.setState({ fault: `${cause} ${systemAudioAdvice()}` });
    return undefined;
  }));
  await mine;
}

function isWanted(app: AppState | null): boolean {
  return app?.recording?.phase === 'recording' && app.recording.system?.capture === 'page';
}

// Of several tabs, the one that the user is looking at asks.
useMirror.subscribe(({ app }, before) => {
  if (isWanted(app) === isWanted(before.app)) return;
  if (!isWanted(app)) void endLoopback();
  else if (window.earmark || document.hasFocus()) void startLoopback();
});
