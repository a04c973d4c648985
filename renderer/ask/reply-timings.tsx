import type { ReactNode } from 'react';
import { useQuery } from '../engine/query';

const STAGES = {
  hearingMs: 'Hearing',
  answerMs: 'Answer',
  voiceMs: 'Voice',
  playbackMs: 'Playback',
} as const;
const NAMES = Object.keys(STAGES) as (keyof typeof STAGES)[];

export function ReplyTimings(): ReactNode {
  const timings = useQuery('listReplyTimings', {}, ['reply-timed']).data ?? [];
  return (
    <details>
      <summary>
        <h2>Diagnostics</h2>
      </summary>
      <p className="meta">
        Milliseconds from the end of each question to the first sound of its answer.
        {timings.length === 0 && ' No answer has been spoken since Earmark started.'}
      </p>
      {timings.length > 0 && (
        <table className="timings">
          <thead>
            <tr>
              {['Question', ...Object.values(STAGES), 'Total'].map((name) => (
                <th key={name}>{name}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {timings.map((timing) => (
              <tr key={timing.generation}>
                <td dir="auto">{timing.question}</td>
                {NAMES.map((name) => (
                  <td key={name}>{timing[name] ?? 'typed'}</td>
                ))}
                <td>{NAMES.reduce((sum, name) => sum + (timing[name] ?? 0), 0)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </details>
  );
}
