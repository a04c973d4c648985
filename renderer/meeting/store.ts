import { create } from 'zustand';
import { messageOf } from '../../electron/contract/errors';
import type { EngineEvent } from '../../electron/contract/events';
import type { Evidence } from '../../electron/contract/facts';
import type { Segment } from '../../electron/contract/meeting';
import { engine, whenConnected } from '../engine/client';
import { applyEvent, type LiveMeeting } from './live-meeting';

export type Pane = 'transcript' | 'facts' | 'notes';

interface MeetingState {
  meeting: LiveMeeting | null;
  error: string | null;
  pane: Pane;
  selectedFact: string | null;
  /** The quotes lit in the transcript, which scrolls to the first. */
  shown: Evidence[];
  /** Quotes to show in a meeting that is about to open, which closing the one before must not clear. */
  arriving?: { meeting: string; shown: Evidence[] };
}

const CLOSED: MeetingState = {
  meeting: null,
  error: null,
  pane: 'transcript',
  selectedFact: null,
  shown: [],
};

export const useMeetingView = create<MeetingState>(() => CLOSED);

/** For components inside `MeetingView`, which draws them only once the meeting has loaded. */
export function useMeeting<Part>(select: (meeting: LiveMeeting) => Part): Part {
  return useMeetingView(({ meeting }) => select(meeting!));
}

const indexes = new WeakMap<Segment[], Map<string, Segment>>();

export function useSegment(id: string | undefined): Segment | undefined {
  return useMeeting(({ segments }) => {
    if (!indexes.has(segments)) indexes.set(segments, new Map(segments.map((line) => [line.id, line])));
    return indexes.get(segments)?.get(id ?? '');
  });
}

/** Sets what the next meeting to be opened shows first. */
export function resetView(view: Partial<MeetingState> = {}): void {
  useMeetingView.setState({ pane: 'transcript', selectedFact: null, shown: [], ...view });
}

/** Loads a meeting and keeps it current. Returns the function that lets go of it. */
export function watchMeeting(id: string): () => void {
  /** The events since the newest read was sent, which its answer may or may not include. */
  let missed: EngineEvent[] | undefined;

  const read = async (): Promise<void> => {
    const events = (missed = []);
    try {
      const stored = await engine.call('getMeeting', { id });
      if (missed !== events) return;
      const shown = useMeetingView.getState().meeting;
      const isUnsettled = (interim: Segment): boolean =>
        !stored.segments.some((line) => line.id === interim.id);
      const interims =
        shown?.id === id && stored.state === 'recording' ? shown.interims.filter(isUnsettled) : [];
      useMeetingView.setState({ meeting: missed.reduce(applyEvent, { ...stored, interims }), error: null });
    } catch (error) {
      if (missed !== events) return;
      useMeetingView.setState({ error: messageOf(error) });
    }
    missed = undefined;
  };

  const { arriving } = useMeetingView.getState();
  useMeetingView.setState({
    error: null,
    arriving: undefined,
    ...(arriving?.meeting === id && { shown: arriving.shown }),
  });
  const unsubscribe = engine.subscribe((event) => {
    missed?.push(event);
    const { meeting } = useMeetingView.getState();
    const next = meeting && applyEvent(meeting, event);
    if (next !== meeting) useMeetingView.setState({ meeting: next });
    // A summary does not hold the failed spans, or the lines of a new transcription.
    if (event.type === 'meeting' && event.summary.id === id) void read();
  });
  const reread = (): void => void read();
  const undo = whenConnected(reread);
  window.addEventListener('focus', reread);
  return () => {
    missed = undefined;
    unsubscribe();
    undo();
    window.removeEventListener('focus', reread);
    resetView(useMeetingView.getState().arriving?.meeting === id ? { arriving: undefined } : {});
  };
}
