import { untilAborted } from '../../contract/abort';
import { Refusal } from '../../contract/errors';

/** So many places, each held until its client's signal aborts. */
export class Capacity {
  private taken = 0;
  private readonly waiting = new Set<() => void>();

  /** `what` names the places, as in "32 files". */
  constructor(
    private readonly size: number,
    private readonly what = 'requests',
  ) {}

  /** Refuses when they are not free. */
  take(until: AbortSignal, count = 1): void {
    until.throwIfAborted();
    if (this.taken + count > this.size)
      throw new Refusal(
        `Earmark is busy: it takes ${this.size} ${this.what} at once. Try again soon.`,
        'busy',
      );
    this.taken += count;
    until.addEventListener('abort', () => {
      this.taken -= count;
      for (const enter of this.waiting) if (this.taken < this.size) enter();
    });
  }

  /** Waits for a place, behind those who came before. */
  async queue(until: AbortSignal): Promise<void> {
    if (this.taken < this.size) return this.take(until);
    const entered = new Promise<void>((resolve) => {
      const enter = (): void => {
        this.waiting.delete(enter);
        if (!until.aborted) resolve(this.take(until));
      };
      this.waiting.add(enter);
      until.addEventListener('abort', () => this.waiting.delete(enter));
    });
    await untilAborted(entered, until);
  }
}
