import type { SentenceCues } from '../../../models/facts/acts';
import { wordCount } from '../words';
import type { Turn } from './said';

const HESITATION = /\b(?:u+[hm]+|erm?|m+-?h?m+)\b/i;
/** A meeting starts as if this many whole sentences had been said, and older ones fade over this many. */
const PRIOR_SENTENCES = 10;
const MEMORY_SENTENCES = 300;
const LOOSE_SHARE = 0.4;

/** Follows how a meeting talks: who holds the floor, and whether in sentences or in scraps. */
export class Register {
  private readonly sentencesBy = new Map<string | null, number>();
  private sentences = 0;
  private scrapShare = 0;
  private last: Turn | undefined;

  /**
   * True for word-for-word talk that is mostly scraps: hesitations, "yeah", and broken-off clauses. People
   * think aloud there, so the wording of one sentence says little about what was settled.
   */
  get isLoose(): boolean {
    return this.scrapShare >= LOOSE_SHARE;
  }

  hear(turn: Turn, quote: string): SentenceCues {
    const { last } = this;
    const words = wordCount(quote);
    const broken = /,$/.test(quote) || (/^\p{Ll}/u.test(quote) && /[.?]$/.test(quote));
    const scrap = broken ? 1 : (HESITATION.test(quote) ? 0.5 : 0) + (words <= 2 ? 0.5 : 0);
    this.sentences++;
    this.scrapShare +=
      (scrap - this.scrapShare) / Math.min(this.sentences + PRIOR_SENTENCES, MEMORY_SENTENCES);
    this.sentencesBy.set(turn.speaker, (this.sentencesBy.get(turn.speaker) ?? 0) + 1);
    this.last = turn;
    return {
      words,
      newSpeaker: turn.speaker !== last?.speaker,
      pauseSeconds: last && last !== turn ? turn.start - last.end : 0,
      elapsedSeconds: turn.start,
      speakerShare: this.sentencesBy.get(turn.speaker)! / this.sentences,
    };
  }
}
