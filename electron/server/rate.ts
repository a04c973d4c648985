import { REQUEST_RATE, type Rate } from '../contract/limits';

export const TOO_FAST = `Earmark takes ${REQUEST_RATE.perSecond} requests a second at most. Wait a second, then try again.`;

/** A token bucket. The function that it returns counts one request, and says whether that one may pass. */
export function rateLimit(
  { perSecond, burst }: Rate = REQUEST_RATE,
  nowMs = (): number => performance.now(),
): () => boolean {
  let allowance = burst;
  let lastMs = nowMs();
  return () => {
    const atMs = nowMs();
    allowance = Math.min(burst, allowance + ((atMs - lastMs) * perSecond) / 1000);
    lastMs = atMs;
    if (allowance < 1) return false;
    allowance--;
    return true;
  };
}
