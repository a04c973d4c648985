import type { ReactNode } from 'react';
import { useRecording } from './store';

const BARS = 8;
const FLOOR_DB = -60;
const FULL_DB = -12;

function litBars(level: number): number {
  const share = (20 * Math.log10(level) - FLOOR_DB) / (FULL_DB - FLOOR_DB);
  return Math.max(0, Math.min(BARS, Math.ceil(share * BARS)));
}

export function LevelMeter(): ReactNode {
  return <LevelBars level={useRecording(({ level }) => level)} />;
}

export function LevelBars({ level }: { level: number }): ReactNode {
  const lit = litBars(level);
  return (
    <span className="level-meter" title="Microphone level">
      <meter className="unseen" aria-label="Microphone level" max={BARS} value={lit} />
      {Array.from({ length: BARS }, (_, bar) => (
        <i key={bar} className={bar < lit ? 'lit' : undefined} />
      ))}
    </span>
  );
}
