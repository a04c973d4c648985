import { samplesFromSeconds, type SampleSpan } from '../contract/clock';
import type { Segment } from '../contract/meeting';
import type { RunnerEvent } from './runner';

type Listener = (event: RunnerEvent) => void;

/**
 * Withdraws the text of speech that starts and ends while `isEchoOnly` holds. It is a remnant of Earmark's own
 * voice, since a person would have stopped that.
 */
export function withoutEchoLines(isEchoOnly: () => boolean, next: Listener): Listener {
  let suspectFrom: number | undefined;
  let remnants: SampleSpan[] = [];
  const checked = (segment: Segment): Segment => {
    const [start, end] = [samplesFromSeconds(segment.start), samplesFromSeconds(segment.end)];
    const isRemnant = remnants.some((span) => start < span.endSample && end > span.startSample);
    return isRemnant ? { ...segment, text: '', words: [] } : segment;
  };
  return (event) => {
    if (event.type === 'speech-start') suspectFrom = isEchoOnly() ? event.sample : undefined;
    if (!isEchoOnly()) suspectFrom = undefined;
    if (event.type === 'speech-end' && suspectFrom !== undefined)
      remnants.push({ startSample: suspectFrom, endSample: event.sample });
    if (event.type === 'interim' && suspectFrom !== undefined) return;
    if (event.type !== 'final') return next(event);
    const segments = event.segments.map(checked);
    remnants = remnants.filter((span) => span.endSample > event.doneSample);
    next({ ...event, segments });
  };
}
