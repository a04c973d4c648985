import { memo, type ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import type { Evidence } from '../../electron/contract/facts';
import type { FailedSpan, Segment } from '../../electron/contract/meeting';
import { ActionButton } from '../controls/action-button';
import { formatClock, formatDuration } from '../controls/format';
import { engine } from '../engine/client';
import { useMeeting, useMeetingView } from '../meeting/store';
import { quoteRuns } from './quote-runs';

interface Props {
  segment: Segment;
  isFinal: boolean;
  /** The arrow keys have come to this line. */
  hasCursor: boolean;
}

export const Line = memo(function Line({ segment, isFinal, hasCursor }: Props): ReactNode {
  const quotesIn = (evidence: Evidence[]): string[] =>
    evidence.filter((item) => item.segment === segment.id).map(({ quote }) => quote);
  const facts = useMeeting((meeting) => meeting.facts);
  const quoted = facts.flatMap(({ status, evidence }) => (status === 'dismissed' ? [] : quotesIn(evidence)));
  const shown = useMeetingView(useShallow((view) => quotesIn(view.shown)));
  return (
    <div className={`line ${isFinal ? 'final' : 'interim'}${hasCursor ? ' cursor' : ''}`}>
      <span className="line-time">{isFinal ? formatClock(segment.start) : 'now'}</span>
      <div>
        {segment.speaker && <bdi className="line-speaker">{segment.speaker}</bdi>}
        <p
          className="line-text"
          dir="auto"
          lang={segment.language}
          data-segment={isFinal ? segment.id : undefined}
        >
          {quoteRuns(segment.text, quoted, shown).map(({ text, mark }, index) =>
            mark === 'shown' ? (
              <mark key={index}>{text}</mark>
            ) : (
              <span key={index} className={mark === 'quoted' ? mark : undefined}>
                {text}
              </span>
            ),
          )}
        </p>
      </div>
    </div>
  );
});

export function FailedLine({ span }: { span: FailedSpan }): ReactNode {
  const id = useMeeting((meeting) => meeting.id);
  return (
    <div className="line">
      <span className="line-time">{formatClock(span.start)}</span>
      <div className="failed-span">
        <p>
          {formatDuration(Math.max(span.end - span.start, 1))} of speech could not be written down. Its audio
          is saved.
          <span className="meta">{span.reason}</span>
        </p>
        <ActionButton run={() => engine.call('finishMeeting', { id })} busyLabel="Retrying…">
          Retry
        </ActionButton>
      </div>
    </div>
  );
}
