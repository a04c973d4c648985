import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collect: (() => void) | undefined;

/**
 * Frees dead tensors now. They are large but barely touch the JavaScript heap, so V8 lets hundreds of
 * megabytes of them pile up. In a worker's small heap a collection takes a few milliseconds.
 */
export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
}
