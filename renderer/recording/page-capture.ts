import { messageOf } from '../../electron/contract/errors';
import type { Recording } from '../../electron/contract/events';
import type { PageGap } from '../../electron/contract/page-audio';
import { appState, useMirror } from '../engine/app-state';
import { engine } from '../engine/client';
import { attempt, notify } from '../notices/store';
import { openMicrophone, RETRY_MS } from './microphone';
import { Uplink } from './uplink';

/** Names both the lock that lets one tab capture, and the stored id of the meeting that this browser feeds. */
const KEY = 'earmark-capture';

interface Capture {
  uplink: Uplink;
  closeMicrophone(): Promise<void>;
}

let current: Capture | undefined;

async function openCapture(gap?: PageGap): Promise<Capture> {
  const uplink = new Uplink(engine);
  if (gap) uplink.markGap(gap);
  const closeMicrophone = await openMicrophone(appState().settings.device, {
    onAudio: (samples, sampleRate) => uplink.push(samples, sampleRate),
    // If it lasts, a banner takes over.
    onLost: (message) => notify({ message, isPassing: true }),
    onBack: () => uplink.markGap('unplugged'),
  });
  return { uplink, closeMicrophone };
}

function isRecording(meeting: string): boolean {
  const { recording } = appState();
  return recording?.meeting === meeting && recording.phase === 'recording';
}

/** Sends audio for as long as the engine records this meeting. */
async function feed(capture: Capture, meeting: string): Promise<void> {
  current = capture;
  capture.uplink.open();
  // Electron's own window asks when it closes, and would take this as a silent refusal.
  const askFirst = (event: Event): void => event.preventDefault();
  if (!window.earmark) window.addEventListener('beforeunload', askFirst);
  while (isRecording(meeting)) {
    await new Promise<void>((resolve) => {
      const unsubscribe = useMirror.subscribe(() => resolve(unsubscribe()));
    });
  }
  window.removeEventListener('beforeunload', askFirst);
  capture.uplink.close();
  await endPageCapture();
}

/** The microphone opens first, so that a refusal leaves no empty meeting behind. */
export async function startPageRecording(): Promise<Recording> {
  const capture = await openCapture();
  try {
    const recording = await engine.call('startRecording', { capture: 'page' });
    attempt(navigator.locks.request(KEY, () => feed(capture, recording.meeting)));
    localStorage.setItem(KEY, recording.meeting);
    return recording;
  } catch (error) {
    await capture.closeMicrophone();
    throw error;
  }
}

/** Resolves when the engine has the last sample. */
export async function endPageCapture(): Promise<void> {
  const capture = current;
  current = undefined;
  await capture?.closeMicrophone();
  await capture?.uplink.flush();
}

/** After a reload or a crash, or when the tab that held the microphone closes, this page carries on. */
function takeOver(meeting: string): void {
  if (localStorage.getItem(KEY) !== meeting) return;
  attempt(
    navigator.locks.request(KEY, async () => {
      let fault: string | undefined;
      while (isRecording(meeting)) {
        try {
          return await feed(await openCapture('reload'), meeting);
        } catch (error) {
          if (fault !== messageOf(error)) notify({ message: (fault = messageOf(error)) });
          await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
        }
      }
    }),
  );
}

useMirror.subscribe(({ app }, before) => {
  if (!before.app && app?.recording?.capture === 'page') takeOver(app.recording.meeting);
});
