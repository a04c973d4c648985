import { create } from 'zustand';
import { messageOf } from '../../electron/contract/errors';

const MAX_SHOWN = 3;
const UNDO_MS = 10_000;
const PASSING_MS = 4000;

export interface Notice {
  message: string;
  /** A notice with an undo reports the user's own act, and leaves by itself. Others stay until closed. */
  undo?: () => Promise<unknown>;
  /** Something that the user may want next. It too leaves by itself. */
  offer?: { label: string; run: () => Promise<unknown> };
  /** It only confirms, and soon leaves. */
  isPassing?: boolean;
  /** For an act that took the focused control off the screen. */
  takesFocus?: boolean;
}

export const useNotices = create<{ notices: Notice[] }>(() => ({ notices: [] }));

export function closeNotice(notice: Notice): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((other) => other !== notice) }));
}

export function notify(notice: Notice): void {
  useNotices.setState(({ notices }) => ({
    notices: [...notices.filter(({ message }) => message !== notice.message), notice].slice(-MAX_SHOWN),
  }));
  if (notice.undo || notice.offer) setTimeout(() => closeNotice(notice), UNDO_MS);
  if (notice.isPassing) setTimeout(() => closeNotice(notice), PASSING_MS);
}

/** Lets work run on, and shows its error if it fails. */
export function attempt(work: Promise<unknown>): void {
  work.catch((error: unknown) => notify({ message: messageOf(error) }));
}
