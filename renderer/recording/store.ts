import { create } from 'zustand';
import { messageOf } from '../../electron/contract/errors';
import { engine } from '../engine/client';
import { goTo } from '../shell/route';
import { endPageCapture, startPageRecording } from './page-capture';

/** Below any live microphone's own hiss: about one step of 16-bit audio. */
const SILENT_LEVEL = 4e-5;
/** Two marks, so that a lag near either does not make the warning blink. */
const LAG_SECONDS = { behind: 5, caughtUp: 2 };

interface RecordingState {
  isStarting: boolean;
  /** Why the last recording could not start. */
  refusal: string | null;
  isBehind: boolean;
  level: number;
  /** These three are seconds. */
  time: number;
  lag: number;
  lastSoundTime: number | null;
}

const AT_START = { isBehind: false, level: 0, time: 0, lag: 0, lastSoundTime: null };

export const useRecording = create<RecordingState>(() => ({ isStarting: false, refusal: null, ...AT_START }));

export async function startRecording(): Promise<void> {
  if (useRecording.getState().isStarting) return;
  useRecording.setState({ isStarting: true, refusal: null, ...AT_START });
  try {
    const { capture } = await engine.call('listDevices', {});
    const recording = await (capture === 'page'
      ? startPageRecording()
      : engine.call('startRecording', { capture }));
    goTo({ page: 'meeting', id: recording.meeting });
  } catch (error) {
    useRecording.setState({ refusal: messageOf(error) });
    goTo({ page: 'home' });
  } finally {
    useRecording.setState({ isStarting: false });
  }
}

export async function stopRecording(): Promise<void> {
  await endPageCapture();
  await engine.call('stopRecording', {});
}

engine.subscribe((event) => {
  if (event.type === 'listening') useRecording.setState(AT_START);
  if (event.type !== 'level') return;
  const { level, time, lag } = event;
  useRecording.setState(({ isBehind, lastSoundTime }) => ({
    isBehind: lag >= (isBehind ? LAG_SECONDS.caughtUp : LAG_SECONDS.behind),
    level,
    time,
    lag,
    lastSoundTime: level > SILENT_LEVEL ? time : (lastSoundTime ?? time),
  }));
});
