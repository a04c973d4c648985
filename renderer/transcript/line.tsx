import { Pencil } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import type { FailedSpan, Gap, Segment } from '../../electron/contract/meeting';
import { ActionButton } from '../controls/action-button';
import { formatClock, formatDuration } from '../controls/format';
import { engine } from '../engine/client';
import { useMeeting } from '../meeting/store';
import { SpeakerName } from '../speakers/speaker-name';
import { correct, LineEditor, useDraft } from './line-editor';
import { LineText } from './line-text';

interface Props {
  segment: Segment;
  isFinal: boolean;
  /** The arrow keys have come to this line. */
  hasCursor: boolean;
}

export const Line = memo(function Line({ segment, isFinal, hasCursor }: Props): ReactNode {
  const isEditing = useDraft(({ draft }) => draft?.line.id === segment.id);
  return (
    <div className={`line ${isFinal ? 'final' : 'interim'}${hasCursor ? ' cursor' : ''}`}>
      <span className="line-time">{isFinal ? formatClock(segment.start) : 'now'}</span>
      <div>
        {segment.speaker && <SpeakerName name={segment.speaker} isFinal={isFinal} />}
        {isEditing ? (
          <LineEditor language={segment.language} />
        ) : (
          <LineText segment={segment} isFinal={isFinal} />
        )}
      </div>
      {isFinal && !isEditing && (
        // The keyboard has E, which spares it a stop at every line.
        <button
          className="icon-button"
          tabIndex={-1}
          aria-label="Correct this line"
          title="Correct this line (E)"
          onClick={() => correct(segment)}
        >
          <Pencil />
        </button>
      )}
    </div>
  );
});

export function GapLine({ gap: { start, end, reason } }: { gap: Gap }): ReactNode {
  return (
    <div className="line">
      <span className="line-time">{formatClock(start)}</span>
      <p className="gap">
        {end > start && `No audio for ${formatDuration(Math.max(end - start, 1))}. `}
        {reason}
      </p>
    </div>
  );
}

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
