import { fail, showStatus } from './output';

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** npm passes on a Ctrl-C that the terminal has delivered too. */
const SAME_KEYPRESS_MS = 500;

/** The first signal stops the recording. A later one gives up on what is pending. */
export function onInterrupt(): AbortSignal {
  const interrupt = new AbortController();
  let firstAtMs: number | undefined;
  const handle = (): void => {
    firstAtMs ??= performance.now();
    interrupt.abort();
    if (performance.now() - firstAtMs < SAME_KEYPRESS_MS)
      return showStatus('Finishing… Press Ctrl-C again to leave that for later.');
    fail('Stopped before all was transcribed. The audio is saved; "earmark meetings recover" finishes it.');
    process.exit();
  };
  for (const signal of STOP_SIGNALS) process.on(signal, handle);
  return interrupt.signal;
}
