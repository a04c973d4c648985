import type { SentenceCues } from '../../../models/facts/acts';
import { wordCount } from '../words';
import type { Turn } from './said';

const HESITATION = /\b(?:u+[hm]+|erm?|m+-?h?m+)\b/i;
/** A meeting starts as if this many whole sentences had been said, and older ones fade over this many. */
const PRIOR_SENTENCES = 20;
const MEMORY_SENTENCES = 300;
const LOOSE_SHARE = { from: 0.35, until: 0.25 };

/** Follows how a meeting talks: who holds the floor, and whether in sentences or in scraps. */
export class Register {
  private readonly sentencesBy = new Map<string | null, number>();
  private sentences = 0;
  private scrapShare = 0;
  private turnWords = 0;
  private last: Turn | undefined;

  /**
   * True for word-for-word talk that is mostly scraps: hesitations and turns of a word or two. People
   * think aloud there, so the wording of one sentence says little about what was settled.
   */
  isLoose = false;

  hear(turn: Turn, quote: string): SentenceCues {
    const { last } = this;
    const words = wordCount(quote);
    if (turn !== last) this.turnWords = wordCount(turn.text);
    const scrap = Number(HESITATION.test(quote) || this.turnWords <= 2);
    this.sentences++;
    this.scrapShare +=
      (scrap - this.scrapShare) / Math.min(this.sentences + PRIOR_SENTENCES, MEMORY_SENTENCES);
    this.sentencesBy.set(turn.speaker, (this.sentencesBy.get(turn.speaker) ?? 0) + 1);
    this.last = turn;
    this.isLoose = this.scrapShare >= (this.isLoose ? LOOSE_SHARE.until : LOOSE_SHARE.from);
    return {
      words,
      newSpeaker: turn.speaker !== last?.speaker,
      pauseSeconds: last && last !== turn ? turn.start - last.end : 0,
      elapsedSeconds: turn.start,
      speakerShare: this.sentencesBy.get(turn.speaker)! / this.sentences,
    };
  }
}
