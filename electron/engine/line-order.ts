import type { Channel } from '../contract/meeting';

/** An echo starts after the far side's utterance, but the two sides' words may be timed this far apart. */
const SLACK_SECONDS = 0.5;

interface Line<Side> {
  id: string;
  channel: Side;
  start: number;
}

/**
 * Holds each final line until no other channel can still give an earlier one. "Yes, I will" is transcribed
 * sooner than the long request that it interrupts, and the facts must read it later.
 */
export class LineOrder<Side = Channel> {
  private readonly waiting: (Line<Side> & { isReady: boolean })[] = [];

  /** Gives the function that says when the line may go. */
  add({ id, channel, start }: Line<Side>): () => void {
    const line = { id, channel, start, isReady: false };
    const before = this.waiting.findLastIndex((other) => other.start <= start || other.channel === channel);
    this.waiting.splice(before + 1, 0, line);
    return () => void (line.isReady = true);
  }

  has(id: string): boolean {
    return this.waiting.some((line) => line.id === id);
  }

  /** Gives the ids that may go now. `settled` is, for each channel, the second before which all lines are final. */
  take(settled: [Side, number][]): string[] {
    const blocked = this.waiting.findIndex(
      ({ channel, start, isReady }) =>
        !isReady || settled.some(([other, seconds]) => other !== channel && seconds < start + SLACK_SECONDS),
    );
    return this.waiting.splice(0, blocked < 0 ? Infinity : blocked).map(({ id }) => id);
  }

  takeAll(): string[] {
    return this.waiting.splice(0).map(({ id }) => id);
  }
}
