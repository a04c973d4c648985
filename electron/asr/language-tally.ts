/** Each new utterance shrinks the weight of those before it by this factor. */
const FADE = 0.8;

/** Follows which language a channel has mostly been in of late. */
export class LanguageTally {
  private readonly wordsByLanguage = new Map<string, number>();

  get likely(): string | undefined {
    return [...this.wordsByLanguage].sort(([, a], [, b]) => b - a)[0]?.[0];
  }

  add(language: string | undefined, wordCount: number): void {
    if (!language || wordCount === 0) return;
    for (const [code, count] of this.wordsByLanguage) this.wordsByLanguage.set(code, count * FADE);
    this.wordsByLanguage.set(language, (this.wordsByLanguage.get(language) ?? 0) + wordCount);
  }
}
