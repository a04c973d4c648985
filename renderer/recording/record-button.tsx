import './recording.css';
import type { ReactNode } from 'react';
import { formatClock } from '../controls/format';
import { useApp } from '../engine/app-state';
import { attempt } from '../notices/store';
import { startRecording, stopRecording, useRecording } from './store';

const LABELS = { idle: 'Record', starting: 'Starting…', recording: 'Stop', finishing: 'Finishing…' };

/** One element in every phase, so that the keyboard's focus stays on it. */
export function RecordButton(): ReactNode {
  const isStarting = useRecording((state) => state.isStarting);
  const clock = useRecording(({ time }) => formatClock(time));
  const enginePhase = useApp(({ recording }) => recording?.phase);
  const phase = isStarting ? 'starting' : (enginePhase ?? 'idle');
  const press = phase === 'idle' ? startRecording : phase === 'recording' ? stopRecording : undefined;
  return (
    <button
      className={`record-button ${phase}`}
      aria-disabled={!press}
      onClick={() => press && attempt(press())}
    >
      <span className="record-sign" />
      {LABELS[phase]}
      {phase === 'recording' && (
        <span className="record-clock" aria-hidden>
          {clock}
        </span>
      )}
    </button>
  );
}
