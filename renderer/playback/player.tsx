import './playback.css';
import { Pause, Play } from 'lucide-react';
import { memo, useEffect, useMemo, type CSSProperties, type KeyboardEvent, type ReactNode } from 'react';
import type { Fact } from '../../electron/contract/facts';
import { formatClock } from '../controls/format';
import { useApp } from '../engine/app-state';
import { useQuery } from '../engine/query';
import { KIND_NAMES } from '../facts/groups';
import { useMeeting, useMeetingView } from '../meeting/store';
import { hear, openAudio, seek, setSpeed, skip, SKIP_SECONDS, togglePlaying, usePlayback } from './store';

const SPEEDS = [0.5, 0.75, 1, 1.25, 1.5, 2, 3];
/** Marks that would lie on each other give way to the weightiest. */
const MARK_SLOTS = 120;
const MARKED_KINDS: Fact['kind'][] = ['decision', 'action', 'question', 'date', 'figure'];
const KEY_SECONDS: Record<string, number> = {
  ArrowLeft: -SKIP_SECONDS,
  ArrowDown: -SKIP_SECONDS,
  ArrowRight: SKIP_SECONDS,
  ArrowUp: SKIP_SECONDS,
  PageDown: -60,
  PageUp: 60,
};

/** For the pointer. The list of facts does the same by keyboard. */
const FactMarks = memo(function FactMarks({ seconds }: { seconds: number }): ReactNode {
  const facts = useMeeting((meeting) => meeting.facts);
  const segments = useMeeting((meeting) => meeting.segments);
  const marks = useMemo(() => {
    const starts = new Map(segments.map(({ id, start }) => [id, start]));
    const slots = new Map<number, { fact: Fact; share: number }>();
    for (const fact of MARKED_KINDS.flatMap((kind) => facts.filter((each) => each.kind === kind))) {
      const share = (starts.get(fact.evidence[0]?.segment ?? '') ?? NaN) / seconds;
      const slot = Math.floor(share * MARK_SLOTS);
      const stands = fact.status === 'open' || fact.status === 'done';
      if (stands && share <= 1 && !slots.has(slot)) slots.set(slot, { fact, share });
    }
    return [...slots.values()];
  }, [facts, segments, seconds]);
  const pick = ({ id, evidence }: Fact): void => {
    useMeetingView.setState({ selectedFact: id, shown: [...evidence] });
    hear(evidence);
  };
  return (
    <div className="fact-marks" aria-hidden>
      {marks.map(({ fact, share }) => (
        <button
          key={fact.id}
          className={fact.kind}
          tabIndex={-1}
          title={`${KIND_NAMES[fact.kind].one}: ${fact.text}`}
          aria-label={fact.text}
          style={{ left: `${share * 100}%` }}
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => pick(fact)}
        />
      ))}
    </div>
  );
});

function Timeline({ seconds }: { seconds: number }): ReactNode {
  const time = usePlayback((playback) => Math.round((playback.time ?? 0) * 10) / 10);
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === ' ') togglePlaying();
    else if (event.key in KEY_SECONDS) skip(KEY_SECONDS[event.key]!);
    else return;
    event.preventDefault();
  };
  return (
    <>
      <span className="player-time">{formatClock(time >= seconds - 0.1 ? Math.round(seconds) : time)}</span>
      <div className="timeline">
        <input
          type="range"
          aria-label="Position"
          aria-valuetext={`${formatClock(time)} of ${formatClock(seconds)}`}
          max={seconds}
          step="any"
          value={time}
          style={{ '--played': time / seconds } as CSSProperties}
          onChange={({ target }) => seek(target.valueAsNumber)}
          onKeyDown={onKeyDown}
        />
        <FactMarks seconds={seconds} />
      </div>
      <span className="player-time">{formatClock(Math.round(seconds))}</span>
    </>
  );
}

/** Space plays and pauses, unless a control has the focus. */
function onSpace(event: globalThis.KeyboardEvent): void {
  if (event.key !== ' ' || event.target !== document.body) return;
  event.preventDefault();
  togglePlaying();
}

function Controls({ id }: { id: string }): ReactNode {
  const { data: seconds } = useQuery('getAudioSeconds', { id }, ['meeting']);
  const isPlaying = usePlayback((playback) => playback.isPlaying);
  const speed = usePlayback((playback) => playback.speed);
  const isRecording = useApp(({ recording }) => recording !== null);
  useEffect(() => (seconds ? openAudio(id, seconds) : undefined), [id, seconds]);
  useEffect(() => {
    document.addEventListener('keydown', onSpace);
    return () => document.removeEventListener('keydown', onSpace);
  }, []);
  if (!seconds) return null;
  const action = isPlaying ? 'Pause' : 'Play';
  return (
    <section className="player" aria-label="Playback">
      <button
        className="icon-button"
        aria-label={action}
        aria-disabled={isRecording}
        title={isRecording ? 'Playback is off during a recording' : `${action} (Space)`}
        onClick={togglePlaying}
      >
        {isPlaying ? <Pause /> : <Play />}
      </button>
      <Timeline seconds={seconds} />
      <select
        className="quiet"
        aria-label="Speed"
        value={speed}
        onChange={({ target }) => setSpeed(Number(target.value))}
      >
        {SPEEDS.map((choice) => (
          <option key={choice} value={choice}>
            {choice}×
          </option>
        ))}
      </select>
    </section>
  );
}

/** Audio that is still growing has no player. */
export function Player(): ReactNode {
  const id = useMeeting((meeting) => meeting.id);
  return useMeeting(({ state }) => state !== 'recording') && <Controls id={id} />;
}
