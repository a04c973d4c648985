import './transcript.css';
import { ArrowDown } from 'lucide-react';
import { useCallback, useEffect, useMemo, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import { Virtuoso, type VirtuosoHandle } from 'react-virtuoso';
import type { Evidence } from '../../electron/contract/facts';
import { useApp } from '../engine/app-state';
import { useMeeting, useMeetingView } from '../meeting/store';
import { useFollowPlayback } from '../playback/follow-playback';
import { playFrom, skip, SKIP_SECONDS, togglePlaying, usePlayback } from '../playback/store';
import { useFollow } from './follow';
import { FailedLine, GapLine, Line } from './line';
import { commitDraft, correct } from './line-editor';
import { playClickedWord } from './line-text';
import { transcriptRows, type Row } from './rows';
import { SelectionBar } from './selection-bar';

const MARGINS = {
  Header: () => <div className="transcript-top" />,
  Footer: () => <div className="transcript-bottom" />,
};

function rowOf(rows: Row[], [first]: Evidence[]): number {
  return rows.findIndex(({ key }) => key === first?.segment);
}

function Lines({ rows, isLive }: { rows: Row[]; isLive: boolean }): ReactNode {
  const list = useRef<VirtuosoHandle>(null);
  const [scroller, setScroller] = useState<HTMLElement | null>(null);
  const keepScroller = useCallback((element: unknown) => setScroller(element as HTMLElement | null), []);
  const [shownRow] = useState(() => rowOf(rows, useMeetingView.getState().shown));
  const [firstRow] = useState(() => (shownRow >= 0 ? shownRow : isLive ? rows.length - 1 : 0));
  const { isFollowing, setFollowing, keepUp } = useFollow(scroller, isLive && shownRow < 0);
  const [cursor, setCursor] = useState<number | null>(null);
  const cursorRow = cursor === null ? undefined : rows[cursor];
  const cursorLine = cursorRow?.type === 'line' && cursorRow.isFinal ? cursorRow.segment : undefined;
  /** The cursor has moved since Space was last pressed, so that plays from its line. */
  const isCursorNew = useRef(false);
  useFollowPlayback(list, scroller, rows);
  useEffect(() => commitDraft, []);

  useEffect(
    () =>
      useMeetingView.subscribe(({ shown }, before) => {
        const index = shown === before.shown ? -1 : rowOf(rows, shown);
        if (index < 0) return;
        // A line that is in view stays put, and the transcript goes on following.
        list.current?.scrollIntoView({
          index,
          calculateViewLocation({ itemTop, itemBottom, viewportTop, viewportBottom }) {
            if (itemTop >= viewportTop && itemBottom <= viewportBottom) return null;
            setFollowing(false);
            return { index, align: 'center' };
          },
        });
      }),
    [rows, setFollowing],
  );

  const moveCursor = (step: number): void => {
    const top = scroller?.getBoundingClientRect().top ?? 0;
    const drawn = [...(scroller?.querySelectorAll<HTMLElement>('[data-index]') ?? [])];
    const inView = drawn
      .filter((item) => item.getBoundingClientRect().top >= top)
      .map((item) => Number(item.dataset.index));
    const isNear = drawn.some((item) => Number(item.dataset.index) === cursor);
    const from = cursor !== null && isNear ? cursor + step : isFollowing ? rows.length - 1 : (inView[0] ?? 0);
    const index = Math.max(0, Math.min(rows.length - 1, from));
    setCursor(index);
    isCursorNew.current = true;
    list.current?.scrollIntoView({ index });
  };

  const playOrPause = (): void => {
    if (isCursorNew.current && cursorLine) playFrom(cursorLine.start);
    else togglePlaying();
    isCursorNew.current = false;
  };

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.target !== scroller || event.ctrlKey || event.metaKey || event.altKey) return;
    const canPlay = usePlayback.getState().seconds > 0;
    const line = scroller.querySelector('.cursor [data-segment]');
    if (event.key === 'ArrowUp' || event.key === 'ArrowDown') moveCursor(event.key === 'ArrowUp' ? -1 : 1);
    else if (event.key === 'Enter' && line) getSelection()?.selectAllChildren(line);
    else if (event.key === 'Escape') getSelection()?.removeAllRanges();
    else if (['e', 'E', 'F2'].includes(event.key) && cursorLine) correct(cursorLine);
    else if (event.key === ' ' && canPlay) playOrPause();
    else if (event.key === 'ArrowLeft' && canPlay && !event.shiftKey) skip(-SKIP_SECONDS);
    else if (event.key === 'ArrowRight' && canPlay && !event.shiftKey) skip(SKIP_SECONDS);
    else return;
    event.preventDefault();
  };

  return (
    <>
      <Virtuoso
        ref={list}
        scrollerRef={keepScroller}
        className="transcript-lines"
        data={rows}
        components={MARGINS}
        computeItemKey={(_, row) => row.key}
        initialTopMostItemIndex={firstRow && { index: firstRow, align: 'center' }}
        increaseViewportBy={600}
        totalListHeightChanged={keepUp}
        onKeyDown={onKeyDown}
        onClick={playClickedWord}
        itemContent={(index, row) =>
          row.type === 'failed' ? (
            <FailedLine span={row.span} />
          ) : row.type === 'gap' ? (
            <GapLine gap={row.gap} />
          ) : (
            <Line segment={row.segment} isFinal={row.isFinal} hasCursor={index === cursor} />
          )
        }
      />
      <div className="transcript-overlay">
        {scroller && <SelectionBar scroller={scroller} />}
        {isLive && !isFollowing && (
          <button className="button floating" onClick={() => setFollowing(true)}>
            <ArrowDown /> Follow the speech
          </button>
        )}
      </div>
      <p className="unseen" aria-live="polite">
        {cursorLine?.text}
      </p>
    </>
  );
}

export function Transcript(): ReactNode {
  const { id, state, segments, interims, failedSpans, gaps } = useMeeting((meeting) => meeting);
  const isLive = useApp(({ recording }) => recording?.meeting === id);
  const rows = useMemo(
    () => transcriptRows(segments, interims, failedSpans, gaps),
    [segments, interims, failedSpans, gaps],
  );
  const isPlayable = usePlayback(({ seconds }) => seconds > 0);
  const hasModel = useApp(({ speech }) => speech.status === 'ready');
  const whenEmpty = isLive
    ? `Listening. Words appear here ${hasModel ? 'as they are spoken' : 'once the speech model is ready'}.`
    : state === 'finished'
      ? 'No speech was heard in this meeting.'
      : 'Nothing has been written down yet.';
  return (
    <section className={isPlayable ? 'transcript playable' : 'transcript'} aria-label="Transcript">
      {rows.length > 0 ? <Lines rows={rows} isLive={isLive} /> : <p className="empty">{whenEmpty}</p>}
    </section>
  );
}
