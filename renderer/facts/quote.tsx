import type { ReactNode } from 'react';
import type { Evidence } from '../../electron/contract/facts';
import { formatClock } from '../controls/format';
import { useMeetingView, useSegment } from '../meeting/store';
import { hear } from '../playback/store';
import { useWidth } from '../shell/width';

/** Plays the words and lights them in the transcript, and in a narrow window turns to it. */
export function jumpTo(evidence: Evidence[]): void {
  // A new array each time, so that asking again scrolls back to the same words.
  useMeetingView.setState({ shown: [...evidence] });
  if (!useWidth.getState().hasSidePanel) useMeetingView.setState({ pane: 'transcript' });
  hear(evidence);
}

export function QuoteTime({ evidence }: { evidence: Evidence | undefined }): ReactNode {
  const segment = useSegment(evidence?.segment);
  return segment && <span className="quote-time">{formatClock(segment.start)}</span>;
}

export function Quote({ evidence }: { evidence: Evidence }): ReactNode {
  return (
    <button className="quote" title="Show in the transcript" onClick={() => jumpTo([evidence])}>
      <q dir="auto">{evidence.quote}</q>
      <QuoteTime evidence={evidence} />
    </button>
  );
}
