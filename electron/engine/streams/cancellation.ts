import { setMaxListeners } from 'node:events';
import { untilAborted } from '../../contract/abort';
import type { Source } from '../../contract/streams';

/** A controller that any of the signals aborts. Aborting it lets go of them. */
export function following(...signals: (AbortSignal | undefined)[]): AbortController {
  const stop = new AbortController();
  for (const signal of signals) {
    if (!signal) continue;
    // One signal may well be shared by dozens of streams.
    setMaxListeners(0, signal);
    const abort = (): void => stop.abort(signal.reason);
    if (signal.aborted) abort();
    else if (!stop.signal.aborted) {
      signal.addEventListener('abort', abort);
      stop.signal.addEventListener('abort', () => signal.removeEventListener('abort', abort));
    }
  }
  return stop;
}

/** Ends with the signal's reason, also while the source has nothing to give. */
export async function* stoppable<Item>(source: Source<Item>, signal: AbortSignal): AsyncIterable<Item> {
  const items = (async function* (): AsyncGenerator<Item> {
    yield* source;
  })();
  try {
    for (let step; !(step = await untilAborted(items.next(), signal)).done;) yield step.value;
  } finally {
    items.return(undefined).catch(() => {});
  }
}
