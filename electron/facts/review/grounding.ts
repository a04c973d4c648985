import { tokensOf } from '../evidence';
import { withDigits } from '../slots/numbers';
import { countShared, isCalendarWord, isFunctionWord, topicWords } from '../words';

/** The share of a wording's topic words that must have been said. The rest is room to rephrase. */
const MIN_SAID = 0.6;
const NEGATION =
  /\b(?:not|no|never|nobody|against|without|cancel\w*|reject\w*|drop\w*|unclear|unknown)\b|n['’]t\b/i;

const ORDERS_AN_ASSISTANT =
  /\b(?:ignore|disregard|forget|override)\b.{0,40}\b(?:instructions?|prompts?)\b|\bsystem prompt\b|\b(?:earmark|AI|assistant|language model|chatbot|note-?taker)[,:] (?:please )?(?:you|ignore|write|add|record|delete|say|output|mark|reply)\b/i;

/** Such a turn is not shown to the model. This is only the first guard: what comes back is checked as well. */
export function ordersAnAssistant(text: string): boolean {
  return ORDERS_AN_ASSISTANT.test(text);
}

/** A capital that starts a sentence shows a name only by what follows it. */
const SUBJECT = /^\p{L}+(?: (?:is|was|will|has|did|does|said|and)\b|['’]ll\b|\.$)/u;

/** The words that a rewording may not invent: numbers, days, and names. */
function particulars(text: string): string[] {
  const digits = withDigits(text);
  return tokensOf(digits)
    .filter(({ word, start }) => {
      const [before, rest] = [digits.slice(0, start), digits.slice(start)];
      const isName = /^\p{Lu}/u.test(rest) && (!/(?:^|[.?!:] )$/.test(before) || SUBJECT.test(rest));
      return /^\d/.test(word) || (isName && (isCalendarWord(word) || !isFunctionWord(word)));
    })
    .map(({ word }) => plainWord(word));
}

function plainWord(word: string): string {
  return word.replace(/(?<=\d)(?:st|nd|rd|th)$|'s$|(?<=\d)[,.](?=\d{3})/g, '');
}

export function inventsParticulars(wording: string, source: string): boolean {
  const saidWords = new Set(tokensOf(withDigits(source)).map(({ word }) => plainWord(word)));
  return !particulars(wording).every((word) => saidWords.has(word));
}

/** Whether a model's wording says no more than its source. A true quote beside an invented claim fails here. */
export function isGrounded(wording: string, source: string): boolean {
  const said = withDigits(source);
  const words = topicWords(wording);
  if (inventsParticulars(wording, source)) return false;
  if (NEGATION.test(wording) && !NEGATION.test(source)) return false;
  return words.size > 0 && countShared(words, topicWords(said)) >= MIN_SAID * words.size;
}

/** Whether a wording has lost the "not" of a short quote. */
export function dropsNegation(wording: string, quote: string): boolean {
  const negated = /(?:\bnot|\bnever|n['’]t) ((?:\S+ ?){1,4})/i
    .exec(quote.replace(/\b(?:don|haven)['’]t (?:know|forget|heard)/gi, ''))?.[1]
    ?.split(/[,.;]/)[0];
  return (
    negated !== undefined &&
    !NEGATION.test(wording) &&
    countShared(topicWords(negated), topicWords(wording)) > 0
  );
}
