const TICK_MS = 500;

/**
 * A timeout that counts only the time in which this process runs. After a sleep or a long pause a plain one would
 * fire at once, before the answer that it waits for could be read. Gives the function that cancels it.
 */
export function afterAwake(ms: number, onTimeout: () => void): () => void {
  let ticks = Math.max(2, Math.ceil(ms / TICK_MS));
  const timer = setInterval(() => {
    if (--ticks > 0) return;
    clearInterval(timer);
    onTimeout();
  }, ms / ticks);
  return () => clearInterval(timer);
}
