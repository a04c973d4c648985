import './recording.css';
import { Pause, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatClock } from '../controls/format';
import { useApp } from '../engine/app-state';
import { engine } from '../engine/client';
import { attempt } from '../notices/store';
import { startRecording, stopRecording, useRecording } from './store';

const LABELS = { idle: 'Record', starting: 'Starting…', recording: 'Stop', finishing: 'Finishing…' };

function PauseButton(): ReactNode {
  const isPaused = useApp(({ recording }) => recording?.paused);
  const label = isPaused ? 'Resume' : 'Pause';
  return (
    <button
      className={isPaused ? 'button pause-button primary' : 'button pause-button'}
      aria-label={label}
      title={label}
      onClick={() => attempt(engine.call('pauseRecording', { paused: !isPaused }))}
    >
      {isPaused ? <Play /> : <Pause />}
    </button>
  );
}

/** One element in every phase, so that the keyboard's focus stays on it. */
export function RecordButton(): ReactNode {
  const isStarting = useRecording((state) => state.isStarting);
  const clock = useRecording(({ time }) => formatClock(time));
  const enginePhase = useApp(({ recording }) => recording?.phase);
  const phase = isStarting ? 'starting' : (enginePhase ?? 'idle');
  const press = phase === 'idle' ? startRecording : phase === 'recording' ? stopRecording : undefined;
  return (
    <div className="record-controls">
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
      {phase === 'recording' && <PauseButton />}
    </div>
  );
}
