import { isFunctionWord, wordCount } from '../words';

/** Text with no sentence ends is read in pieces of at most this many words. */
const MAX_WORDS = 45;

const SENTENCE_END =
  /(?<=[.?!…]["”')]?)(?<!\b(?:Mr|Mrs|Ms|Dr|Prof|St|vs|approx|e\.g|i\.e|Sept?|Oct|Nov|Dec|Feb|Aug|[A-Z](?<!\b(?:[Pp]lan|[Oo]ption) [A-Z]))\.)(?<![ap]\.m\.(?= [a-z]))\s+|(?<=;) |\n\s*\n/;
const PROMISE =
  "(?:I|\\p{Lu}\\p{Ll}+)(?:['’]ll| will|(?:['’]s|['’]m| is| am) going to)|\\p{Lu}\\p{Ll}+, (?:can|could) you";
const SECOND_PROMISE = new RegExp(
  `(?<=(?:${PROMISE}|\\b[Ww]e['’]ll|\\b[Ll]et['’]s|[Cc]an you) \\S+ .{3,200}?),? (?=(?:and|while) (?:then )?(?:${PROMISE}) (?!\\w+ (?:it|them|that)\\b))`,
  'u',
);
const SECOND_FIGURE =
  /(?<=\d[^,]{0,60}(?:,\d{3}[^,]{0,60})?),? (?=(?:and|but|while) (?:the |our )?(?:\w+ ){1,3}(?:is|was|are|were|came to|costs?) (?:\w+ ){0,2}[$£€]?\d)/;
const CLAUSE_START = /(?<=,) | (?=(?:and|but|so|okay|because) )/g;

function shortened(sentence: string): string[] {
  const pieces: string[] = [];
  let rest = sentence;
  while (rest.length > MAX_WORDS * 2) {
    const head = new RegExp(`^(?:\\S+\\s+){${MAX_WORDS}}`).exec(rest)?.[0];
    if (!head) break;
    const cut = [...head.matchAll(CLAUSE_START)].at(-1)?.index ?? 0;
    const length = cut > head.length / 3 ? cut : head.length;
    pieces.push(rest.slice(0, length));
    rest = rest.slice(length).trimStart();
  }
  return [...pieces, rest];
}

/** Longer than any run of `MAX_WORDS` real words. */
const MAX_CHARACTERS = 600;

/** Cuts text into pieces that each hold at most one fact. Every piece stands in the text exactly. */
export function splitSentences(text: string): string[] {
  return text
    .split(SENTENCE_END)
    .flatMap(shortened)
    .filter((sentence) => sentence.length <= MAX_CHARACTERS)
    .flatMap((sentence) => sentence.split(SECOND_PROMISE))
    .flatMap((sentence) => sentence.split(SECOND_FIGURE))
    .map((sentence) => sentence.trim())
    .filter((sentence) => wordCount(sentence) > 0);
}

const DANGLING =
  /\b(?:the|a|an|to|of|by|for|with|and|or|but|on|at|is|are|was|will|I'll|we'll|my|our|your|about|can you|could you|that we|whether|if)[.,…-]*$/i;
const AFTERTHOUGHT =
  /^(?:by|before|until|on|to|for|with|of|at|in|about|and (?:then )?(?!I\b|we\b|the\b))\b(?!.*\b(?:I|we|you|is|are|was|will|let's|has|have|\w+'(?:s|ll|re))\b)[^,]*$/i;

/** Whether `next`, after a pause, is the rest of the sentence `first`. Recognisers put a full stop at any pause. */
export function continues(first: string, next: string): boolean {
  if (wordCount(first) + wordCount(next) > MAX_WORDS) return false;
  if (first.endsWith('?')) return AFTERTHOUGHT.test(next) && wordCount(next) <= 7;
  if (/(?:\.\.\.|…|[,-])$/.test(first)) return true;
  if (
    DANGLING.test(first) &&
    (!first.endsWith('.') ||
      !/\b(?:is|are|was|will|on|for|with|about)\.$/.test(first) ||
      /^[a-z\d$£€]/.test(next) ||
      wordCount(next) <= 5)
  )
    return true;
  if (AFTERTHOUGHT.test(next) && wordCount(next) <= 8) return true;
  // In text with no capitals or marks at all, a small letter says nothing.
  return /^\p{Lu}/u.test(first) && !/[.!]$/.test(first) && /^[\p{Ll}\d$£€]/u.test(next);
}

/** The pieces as one sentence, without the marks and capitals that the pauses gave them. */
export function joinPieces(pieces: string[]): string {
  const lowered = (word: string): string =>
    word !== 'I' && isFunctionWord(word) ? word.toLowerCase() : word;
  const joined = pieces.reduce(
    (text, piece) =>
      `${text.replace(/[.…?-]+$/, '')} ${piece.replace(/^[.…]*(\p{L}+)/u, (_, word: string) => lowered(word))}`,
  );
  return pieces[0]!.endsWith('?') ? joined.replace(/[.?]*$/, '?') : joined;
}
