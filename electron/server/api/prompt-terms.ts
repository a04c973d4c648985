import { VOCABULARY_LIMITS } from '../../contract/limits';

const MAX_TERMS = 200;
/** A longer piece between two commas is a part of a sentence, and no entry in a list. */
const MAX_TERM_WORDS = 3;

/** Runs of words with a capital, a digit or a letter outside ASCII. A sentence's first word has its capital anyway. */
const NAME = String.raw`\S*[\p{Lu}\d\P{ASCII}]\S*`;
const NAMES = new RegExp(`${NAME}(?: ${NAME}){0,${MAX_TERM_WORDS - 1}}`, 'gu');

/** The names and terms in a prompt, which may be a list or running text. */
export function termsOf(prompt: string): string[] {
  const terms = prompt.split(/[,;\n，、；。]|[.:!?](?=\s|$)/).flatMap((piece) => {
    const words = piece
      .split(/[\s"“”()]+/)
      .filter((word) => word && word.length <= VOCABULARY_LIMITS.characters);
    if (/^(and|or)$/.test(words[0] ?? '')) words.shift();
    if (words.length <= MAX_TERM_WORDS) return words.join(' ');
    return (
      words
        .join(' ')
        .replace(/^\p{Lu}[a-z']* /u, '')
        .match(NAMES) ?? []
    );
  });
  const usable = terms.filter(
    (term) => /\p{L}.|.\p{L}/u.test(term) && term.length <= VOCABULARY_LIMITS.characters,
  );
  // As in Whisper, the end of a long prompt counts.
  return [...new Set(usable)].slice(-MAX_TERMS);
}
