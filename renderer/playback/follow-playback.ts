import { useEffect, type RefObject } from 'react';
import type { VirtuosoHandle } from 'react-virtuoso';
import { useMeetingView } from '../meeting/store';
import type { Row } from '../transcript/rows';
import { usePlayback } from './store';
import { lineAtTime } from './word-places';

/** Room under a line, so that the next one is already in view. */
const MARGIN_PX = 48;

function isInView(scroller: HTMLElement | null, id: string): boolean {
  const line = scroller?.querySelector(`[data-segment="${CSS.escape(id)}"]`)?.getBoundingClientRect();
  const view = scroller?.getBoundingClientRect();
  return Boolean(line && view && line.bottom > view.top && line.top < view.bottom);
}

/** Keeps the line that is playing in view, until the user scrolls away from it. A jump brings it back. */
export function useFollowPlayback(
  list: RefObject<VirtuosoHandle | null>,
  scroller: HTMLElement | null,
  rows: Row[],
): void {
  useEffect(
    () =>
      usePlayback.subscribe((now, before) => {
        if (now.time === null) return;
        const segments = useMeetingView.getState().meeting?.segments ?? [];
        const [line, last] = [now.time, before.time ?? 0].map((time) => lineAtTime(segments, time));
        const hasJumped = now.jumps !== before.jumps;
        if (!hasJumped && (line === last || (last && !isInView(scroller, last.id)))) return;
        const index = Math.max(
          0,
          rows.findIndex(({ key }) => key === line?.id),
        );
        const margin = hasJumped ? 0 : MARGIN_PX;
        list.current?.scrollIntoView({
          index,
          calculateViewLocation: ({ itemTop, itemBottom, viewportTop, viewportBottom }) =>
            itemTop >= viewportTop && itemBottom <= viewportBottom - margin
              ? null
              : { index, align: 'center' },
        });
      }),
    [list, scroller, rows],
  );
}
