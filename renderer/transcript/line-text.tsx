import type { MouseEvent, ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import type { Evidence } from '../../electron/contract/facts';
import type { Segment } from '../../electron/contract/meeting';
import { useMeeting, useMeetingView } from '../meeting/store';
import { playFrom, usePlayback } from '../playback/store';
import { wordAtOffset, wordAtTime } from '../playback/word-places';
import { quoteRuns } from './quote-runs';

/** Plays from the word that was clicked. A click leaves the caret there, unless it ended a selection. */
export function playClickedWord({ target }: MouseEvent): void {
  const line = (target as Element).closest<HTMLElement>('[data-segment]');
  const segment = useMeetingView.getState().meeting?.segments.find(({ id }) => id === line?.dataset.segment);
  const selection = getSelection();
  if (!line || !segment || !selection?.isCollapsed || !line.contains(selection.anchorNode)) return;
  const before = new Range();
  before.setStart(line, 0);
  before.setEnd(selection.anchorNode!, selection.anchorOffset);
  playFrom(wordAtOffset(segment, before.toString().length).start);
}

export function LineText({ segment, isFinal }: { segment: Segment; isFinal: boolean }): ReactNode {
  const quotesIn = (evidence: Evidence[]): string[] =>
    evidence.filter((item) => item.segment === segment.id).map(({ quote }) => quote);
  const facts = useMeeting((meeting) => meeting.facts);
  const quoted = facts.flatMap(({ status, evidence }) => (status === 'dismissed' ? [] : quotesIn(evidence)));
  const shown = useMeetingView(useShallow((view) => quotesIn(view.shown)));
  const heard = usePlayback(({ time, isPlaying }) =>
    isPlaying && time !== null ? wordAtTime(segment, time) : undefined,
  );
  return (
    <p
      className="line-text"
      dir="auto"
      lang={segment.language}
      data-segment={isFinal ? segment.id : undefined}
    >
      {quoteRuns(segment.text, quoted, shown, heard).map(({ text, mark }, index) =>
        mark === 'shown' ? (
          <mark key={index}>{text}</mark>
        ) : (
          <span key={index} className={mark === 'none' ? undefined : mark}>
            {text}
          </span>
        ),
      )}
    </p>
  );
}
