import { useCallback, useEffect, useRef, useState } from 'react';

const AT_END_PX = 24;

export interface Follow {
  isFollowing: boolean;
  setFollowing: (isFollowing: boolean) => void;
  /** Call it when the content's height changes. */
  keepUp: () => void;
}

/** Keeps a scroller at its end until the user scrolls up, and again once they scroll back down to it. */
export function useFollow(scroller: HTMLElement | null, atFirst: boolean): Follow {
  const [isFollowing, setShown] = useState(atFirst);
  // Scrolling and resizing are reported between renders, so they need the value of this moment.
  const following = useRef(atFirst);

  const keepUp = useCallback(() => {
    requestAnimationFrame(() => following.current && scroller?.scrollTo({ top: scroller.scrollHeight }));
  }, [scroller]);

  const setFollowing = useCallback(
    (next: boolean) => {
      following.current = next;
      setShown(next);
      if (next) keepUp();
    },
    [keepUp],
  );

  useEffect(() => {
    if (!scroller) return undefined;
    let last = { top: scroller.scrollTop, height: scroller.scrollHeight };
    const onScroll = (): void => {
      const { scrollTop: top, scrollHeight: height, clientHeight } = scroller;
      const isAtEnd = height - top - clientHeight < AT_END_PX;
      // Content that shrinks pulls the position up too, but by no more than it shrank.
      const movedUp = last.top - top > Math.max(last.height - height, 0);
      if (movedUp && !isAtEnd) setFollowing(false);
      else if (top > last.top && isAtEnd && !following.current) setFollowing(true);
      last = { top, height };
    };
    const resizes = new ResizeObserver(keepUp);
    resizes.observe(scroller);
    scroller.addEventListener('scroll', onScroll, { passive: true });
    return () => {
      resizes.disconnect();
      scroller.removeEventListener('scroll', onScroll);
    };
  }, [scroller, keepUp, setFollowing]);

  return { isFollowing, setFollowing, keepUp };
}
