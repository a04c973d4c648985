import { Mic, Volume2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApp } from '../engine/app-state';
import { useRecording } from './store';

const BARS = 8;
const FLOOR_DB = -60;
const FULL_DB = -12;

function litBars(level: number): number {
  const share = (20 * Math.log10(level) - FLOOR_DB) / (FULL_DB - FLOOR_DB);
  return Math.max(0, Math.min(BARS, Math.ceil(share * BARS)));
}

function Bars({ label, lit, children }: { label: string; lit: number; children?: ReactNode }): ReactNode {
  return (
    <span className="level-meter" title={label}>
      {children}
      <meter className="unseen" aria-label={label} max={BARS} value={lit} />
      {Array.from({ length: BARS }, (_, bar) => (
        <i key={bar} className={bar < lit ? 'lit' : undefined} />
      ))}
    </span>
  );
}

export function LevelBars({ level }: { level: number }): ReactNode {
  return <Bars label="Microphone level" lit={litBars(level)} />;
}

export function LevelMeter(): ReactNode {
  const near = useRecording(({ level }) => litBars(level));
  const far = useRecording(({ system }) => litBars(system.level));
  const isCall = useApp(({ recording }) => Boolean(recording?.system));
  return (
    <>
      <Bars label="Microphone level" lit={near}>
        {isCall && <Mic />}
      </Bars>
      {isCall && (
        <Bars label="System audio level" lit={far}>
          <Volume2 />
        </Bars>
      )}
    </>
  );
}
