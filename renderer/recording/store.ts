import { create } from 'zustand';
import { messageOf } from '../../electron/contract/errors';
import { SILENT_LEVEL } from '../../electron/contract/microphone-check';
import { engine } from '../engine/client';
import { goTo } from '../shell/route';
import { endLoopback } from './loopback';
import { endPageCapture, startPageRecording } from './page-capture';

/** Two marks, so that a lag near either does not make the warning blink. */
const LAG_SECONDS = { behind: 5, caughtUp: 2 };

interface RecordingState {
  isStarting: boolean;
  /** Why the last recording could not start. */
  refusal: string | null;
  isBehind: boolean;
  /** The microphone has given no signal at all for some time. */
  isDead: boolean;
  level: number;
  /** These two are seconds. */
  time: number;
  lag: number;
  system: { level: number; sinceTime: number | null; wasHeard: boolean };
}

const NO_SYSTEM = { level: 0, sinceTime: null, wasHeard: false };
const AT_START = { isBehind: false, level: 0, time: 0, lag: 0, isDead: false, system: NO_SYSTEM };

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
  await Promise.all([endPageCapture(), endLoopback()]);
  await engine.call('stopRecording', {});
}

engine.subscribe((event) => {
  if (event.type === 'listening') useRecording.setState(AT_START);
  if (event.type === 'state' && !event.state.recording?.system) useRecording.setState({ system: NO_SYSTEM });
  if (event.type !== 'level') return;
  const { channel, level, time, lag, isDead } = event;
  if (channel === 'system') {
    return useRecording.setState(({ system: { sinceTime, wasHeard } }) => ({
      time,
      system: { level, sinceTime: sinceTime ?? time, wasHeard: wasHeard || level > SILENT_LEVEL },
    }));
  }
  useRecording.setState(({ isBehind }) => ({
    isBehind: lag >= (isBehind ? LAG_SECONDS.caughtUp : LAG_SECONDS.behind),
    level,
    time,
    lag,
    isDead,
  }));
});
