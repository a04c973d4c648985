import { samplesFromSeconds } from '../contract/clock';
import { textOf, type HeardWord, type RecognitionRequest } from './recogniser';

/** Each new utterance shrinks the weight of those before it by this factor. */
const FADE = 0.8;
const CONTEXT_WORDS = 24;
const CONTEXT_REACH_SAMPLES = samplesFromSeconds(3);

/** What a channel's earlier utterances tell the model about the next one. */
export class Conversation {
  private readonly wordsByLanguage = new Map<string, number>();
  private recent: HeardWord[] = [];
  private recentLanguage: string | undefined;

  add(words: HeardWord[], language: string | undefined): void {
    if (words.length === 0) return;
    this.recent = [...(language === this.recentLanguage ? this.recent : []), ...words].slice(-CONTEXT_WORDS);
    this.recentLanguage = language;
    if (!language) return;
    for (const [code, count] of this.wordsByLanguage) this.wordsByLanguage.set(code, count * FADE);
    this.wordsByLanguage.set(language, (this.wordsByLanguage.get(language) ?? 0) + words.length);
  }

  hints(startSample: number): Pick<RecognitionRequest, 'likelyLanguage' | 'context'> {
    const likelyLanguage = [...this.wordsByLanguage].sort(([, a], [, b]) => b - a)[0]?.[0];
    const follows = startSample - (this.recent.at(-1)?.endSample ?? -Infinity) < CONTEXT_REACH_SAMPLES;
    return {
      likelyLanguage,
      context: follows && likelyLanguage === this.recentLanguage ? textOf(this.recent) : undefined,
    };
  }
}
