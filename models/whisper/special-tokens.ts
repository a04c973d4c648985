export interface SpecialTokens {
  endOfText: number;
  startOfTranscript: number;
  startOfPrevious: number;
  transcribe: number;
  noSpeech: number;
  noTimestamps: number;
  /** By ISO 639 code. Empty for an English-only model, whose prompt names no language. */
  languages: Record<string, number>;
}

/** English-only checkpoints have one token fewer, though their tokenizers list the languages too. */
const MULTILINGUAL_VOCABULARY = 51_865;

export function findSpecialTokens(
  added: { id: number; content: string }[],
  vocabularySize: number,
): SpecialTokens {
  const id = (...names: string[]): number => {
    const token = added.find(({ content }) => names.some((name) => content === `<|${name}|>`));
    if (!token)
      throw new Error(`The tokenizer has no <|${names[0]}|> token, so this is not a Whisper model.`);
    return token.id;
  };
  const languages = added.flatMap((token) => {
    const code = /^<\|([a-z]{2,3})\|>$/.exec(token.content)?.[1];
    return code && vocabularySize !== MULTILINGUAL_VOCABULARY - 1 ? [[code, token.id] as const] : [];
  });
  return {
    endOfText: id('endoftext'),
    startOfTranscript: id('startoftranscript'),
    startOfPrevious: id('startofprev'),
    transcribe: id('transcribe'),
    noSpeech: id('nospeech', 'nocaptions'),
    noTimestamps: id('notimestamps'),
    languages: Object.fromEntries(languages),
  };
}
