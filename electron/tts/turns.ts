/** Runs one job at a time, and of those that wait always the one that is due first. */
export class Turns {
  private readonly waiting: { dueMs: number; start(): void }[] = [];
  private busy = false;

  async take<Result>(dueMs: number, job: () => Promise<Result>): Promise<Result> {
    if (this.busy) await new Promise<void>((start) => this.waiting.push({ dueMs, start }));
    this.busy = true;
    try {
      return await job();
    } finally {
      // The stream that was just served gets to ask again before the next one is chosen.
      setImmediate(() => this.next());
    }
  }

  private next(): void {
    const first = this.waiting.sort((a, b) => a.dueMs - b.dueMs).shift();
    this.busy = first !== undefined;
    first?.start();
  }
}
