import { secondsFromSamples, type SampleSpan } from '../contract/clock';
import { writeGap } from '../store/gaps';
import type { Store } from '../store/store';
import type { EngineContext } from './context';

/** Records where a meeting's audio is missing, and why. */
export function markGap(
  context: EngineContext,
  store: Store,
  meeting: string,
  { startSample, endSample }: SampleSpan,
  reason: string,
): void {
  const [start, end] = [secondsFromSamples(startSample), secondsFromSamples(endSample)];
  writeGap(store.database, meeting, { start, end, reason });
  context.emit({ type: 'meeting', summary: store.getSummary(meeting) });
}
