import type { EngineEvent } from '../../electron/contract/events';
import type { Meeting, Segment } from '../../electron/contract/meeting';

/** A meeting as the page holds it: what is stored, and the words that may still change. */
export interface LiveMeeting extends Meeting {
  interims: Segment[];
}

function without<Item extends { id: string }>(items: Item[], id: string): Item[] {
  return items.some((item) => item.id === id) ? items.filter((item) => item.id !== id) : items;
}

/** A retried span or a second channel can arrive after later speech. */
function placed(segments: Segment[], segment: Segment): Segment[] {
  const others = without(segments, segment.id);
  if (!segment.text) return others;
  const index = others.findLastIndex(({ start }) => start <= segment.start) + 1;
  return [...others.slice(0, index), segment, ...others.slice(index)];
}

/** Applying an event twice is harmless, so events may overlap the stored meeting that they follow. */
export function applyEvent(meeting: LiveMeeting, event: EngineEvent): LiveMeeting {
  if (event.type === 'meeting')
    return event.summary.id === meeting.id ? { ...meeting, ...event.summary } : meeting;
  if (!('meeting' in event) || event.meeting !== meeting.id) return meeting;
  const { segments, interims, facts } = meeting;
  switch (event.type) {
    case 'segment': {
      const { segment } = event;
      if (event.final) {
        return { ...meeting, segments: placed(segments, segment), interims: without(interims, segment.id) };
      }
      const isSettled = segments.some(({ id }) => id === segment.id);
      return isSettled ? meeting : { ...meeting, interims: placed(interims, segment) };
    }
    case 'fact': {
      const index = facts.findIndex(({ id }) => id === event.fact.id);
      return { ...meeting, facts: index < 0 ? [...facts, event.fact] : facts.with(index, event.fact) };
    }
    case 'stopped':
      return { ...meeting, interims: [] };
    default:
      return meeting;
  }
}
