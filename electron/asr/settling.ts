import type { HeardWord } from './recogniser';
import { wordsAfter } from './seam';

/**
 * Makes a batch model's readings of a growing utterance look like a stream. A word that two readings in
 * a row agree on is settled, and stays as it is until the final text.
 */
export class SettlingText {
  private readonly settled: HeardWord[] = [];
  private unsettled: HeardWord[] = [];

  update(reading: HeardWord[]): HeardWord[] {
    const tail = wordsAfter(this.settled, reading);
    let agreed = 0;
    // The last word never settles: it may be cut off, and the model ends it with a full stop.
    while (agreed < tail.length - 1 && tail[agreed]!.text === this.unsettled[agreed]?.text) agreed++;
    this.settled.push(...tail.slice(0, agreed));
    this.unsettled = tail.slice(agreed);
    return [...this.settled, ...this.unsettled];
  }
}
