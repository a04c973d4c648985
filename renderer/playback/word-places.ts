import type { Evidence } from '../../electron/contract/facts';
import type { Segment } from '../../electron/contract/meeting';

/** A word's characters in its line, and its seconds in the meeting. */
export interface WordPlace {
  from: number;
  to: number;
  start: number;
  end: number;
}

/** A word stays lit through a pause this short. */
const LINGER_SECONDS = 0.4;
/** Lines are in the order of their starts, and one may be spoken over this many others. */
const OVERLAPPED_LINES = 12;

const cache = new WeakMap<Segment, WordPlace[]>();

/** A line with no word times counts as one word. */
function wordPlaces(segment: Segment): WordPlace[] {
  let places = cache.get(segment);
  if (places) return places;
  let cursor = 0;
  places = segment.words.flatMap(({ text, start, end }) => {
    const from = segment.text.indexOf(text, cursor);
    return from < 0 ? [] : { from, to: (cursor = from + text.length), start, end };
  });
  if (places.length === 0)
    places = [{ from: 0, to: segment.text.length, start: segment.start, end: segment.end }];
  cache.set(segment, places);
  return places;
}

export function wordAtOffset(segment: Segment, offset: number): WordPlace {
  const places = wordPlaces(segment);
  return places.findLast(({ from }) => from <= offset) ?? places[0]!;
}

export function wordAtTime(segment: Segment, time: number): WordPlace | undefined {
  const place = wordPlaces(segment).findLast(({ start }) => start <= time);
  return place && time < place.end + LINGER_SECONDS ? place : undefined;
}

/** The last line to have started by then, or an earlier one that is still being spoken after that one ended. */
export function lineAtTime(segments: Segment[], time: number): Segment | undefined {
  const at = segments.findLastIndex(({ start }) => start <= time);
  return (
    segments.slice(Math.max(0, at - OVERLAPPED_LINES), at + 1).findLast(({ end }) => end > time) ??
    segments[at]
  );
}

export function quoteTimes(segment: Segment, { quote }: Evidence): { start: number; end: number } {
  const from = segment.text.indexOf(quote);
  if (from < 0) return segment;
  return {
    start: wordAtOffset(segment, from).start,
    end: wordAtOffset(segment, from + quote.length - 1).end,
  };
}
