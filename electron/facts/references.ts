import { countShared, isCalendarWord, isFunctionWord, topicWords } from './words';

const PHRASE =
  /\b(?:the|a|an|our|my|your|their|his|her|those|these|some)((?: [\p{L}\d][\p{L}\d'-]*){1,4})/giu;
const VERB_LIKE =
  /(?:ed|ly)$|^(?:keeps?|says?|comes?|came|runs?|starts?|wants?|costs?|ends?|opens?|closes|expires|arrives|broke|sent|fell|ready|due)$/i;
const NOT_A_THING =
  /^(?:way|moment|minute|second|bit|lot|couple|time|day|month|year|weekend|point|question|meeting|rest)$/i;

/** The noun phrases of a sentence that start with a determiner, each as "the …". */
export function nounPhrases(text: string): string[] {
  const phrases: string[] = [];
  for (let match; (match = PHRASE.exec(text));) {
    PHRASE.lastIndex = match.index + 1;
    const words = match[1]!.trim().split(' ');
    const stop = words.findIndex(
      (word, at) =>
        isFunctionWord(word) ||
        isCalendarWord(word) ||
        /^\d/.test(word) ||
        (at > 0 && (VERB_LIKE.test(word) || /[^s']s$|'s$/.test(words[at - 1]!))),
    );
    const phrase = words
      .slice(0, stop < 0 ? 3 : stop)
      .join(' ')
      .replace(/'s$/, '');
    if (phrase && !NOT_A_THING.test(phrase)) phrases.push(`the ${phrase}`);
  }
  return phrases;
}

const PRONOUN =
  /(?<=^|\b(?!(?:make|do|take|handle|scrap|scratch|so|is|was|think|know|sure|say|said|agreed?|decided|propose|and|but|if|whether|because|worth|call|confirm|given|now)\b)[a-z]+ )(it|them|(?:that|this)(?: one)?)(?=[.,?!]|$| (?:to|by|on|in|at|for|with|over|up|out|off|round|before|today|tomorrow|tonight|this|next|first|and|until|instead|now|back|done|sent|\w+ed|ready|is|will|costs?|starts|closes)\b|(?<=^it)'s)/i;

/** Puts the thing last spoken of in place of "it", "that" or "them". `earlier` has the latest sentence first. */
export function resolvePronoun(text: string, earlier: string[]): string {
  const pronoun = PRONOUN.exec(text);
  if (!pronoun || nounPhrases(text.slice(0, pronoun.index)).length > 0) return text;
  if (/^it(?:'s| is) (?:\w+ )?(?:clear|unclear|settled|agreed|decided|time|important|possible)/i.test(text))
    return text;
  const plural = /^them$/i.test(pronoun[0]);
  const agrees = (phrase: string): boolean => /[^s]s$/.test(phrase) === plural;
  // "Them" may be people, who are often named with no determiner, so it looks back one sentence only.
  const phrase = earlier
    .slice(0, plural ? 1 : undefined)
    .flatMap(nounPhrases)
    .find(agrees);
  if (!phrase || countShared(topicWords(phrase), topicWords(text)) > 0) return text;
  const rest = text.slice(pronoun.index + pronoun[0].length).replace(/^'s/, ' is');
  return (pronoun.index > 0 ? text.slice(0, pronoun.index) + phrase : `T${phrase.slice(1)}`) + rest;
}
