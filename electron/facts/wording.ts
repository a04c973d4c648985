import { withDigits } from './slots/numbers';
import { isCalendarWord, isFunctionWord } from './words';

const HESITATION = /(?:, )?\b(?:u+[hm]+|erm?|m+-?h?m+|hm+)\b(?!-)[,.]?/gi;
const ASIDE =
  /,? \b(?:you know|I mean|like|sort of|kind of|basically|by the way|honestly),(?= )|, (?:you know|by the way|I think|I guess|honestly|okay|alright|right|then|please|thanks|everyone|though|will you|would you|if that's (?:okay|alright))(?=[.?!]*$)/gi;
const OPENER =
  /^(?:(?:okay|ok|so|and|but|well|oh|ah|yeah|yep|alright|all right|anyway|also|actually|basically|then|by the way)\b[,.:]? +|(?:right|yes|no|now|good|great|fine|perfect|sure|look|sorry|cool|wait|hang on|I mean|you know|one more thing|just so you know|for the record|just to confirm|to recap|quick reminder|reminder|in that case|agreed|carried|correction|scratch that|change of plan|on second thoughts?)[,.:] +)+/i;

/** What was said, without hesitations and stumbles, and with numbers in digits. */
export function tidy(text: string): string {
  const spoken = text
    .replaceAll('’', "'")
    .replace(/\s+/g, ' ')
    .replace(/\[[^\]]{0,40}\]|\((?:laugh|inaudible|cough|crosstalk)\w*\)/gi, '')
    .replace(HESITATION, '')
    .replace(/\b(?:[A-Z]_)+/g, (spelled) => spelled.replaceAll('_', ''))
    .replace(/\bgonna\b/gi, 'going to')
    .replace(/\bwanna\b/gi, 'want to')
    .replace(/\bgotta\b/gi, 'got to')
    .replace(/\bi\b(?!\.e)/g, 'I')
    .replace(/ +/g, ' ');
  return withDigits(spoken)
    .replace(/(?<![\w'])([a-z']+(?: [a-z']+){0,2})(?:,? \1(?![\w']))+/gi, '$1')
    .replace(/^[ ,.-]+/, '')
    .trim();
}

export function withoutOpeners(text: string): string {
  return text.replace(ASIDE, '').replace(OPENER, '') || text;
}

/** A capital at the start and one mark at the end. */
export function asSentence(text: string, mark = '.'): string {
  const body = text
    .replace(/^[\s,]+|[\s,;:.?!…-]+$/g, '')
    .replace(/ +([,.])/g, '$1')
    .replace(/ +/g, ' ');
  return body.charAt(0).toUpperCase() + body.slice(1) + mark;
}

export function statementText(text: string): string {
  return asSentence(withoutOpeners(text));
}

export function questionText(text: string): string {
  const body = withoutOpeners(text);
  const asks =
    /\?$|^(?:who|what|when|where|why|how|do|does|did|is|are|has|have|will|can)\b(?! (?:we don't|I don't|I can't))/i;
  return asSentence(body, asks.test(body) ? '?' : '.');
}

/** "Could you book the hall, Sam?" has the task "book the hall, Sam?", which becomes "Book the hall." */
export function taskText(task: string, owner?: string): string {
  const firstName = owner?.split(' ')[0]?.replace(/[^\p{L}'-]/gu, '');
  let text = withoutOpeners(task);
  if (firstName) text = text.replace(new RegExp(`^${firstName}[,:] |,? ${firstName}[.?]*$`, 'u'), '');
  return asSentence(
    withoutOpeners(text)
      .replace(/^(?:please|don't forget to|remember to) /i, '')
      .replace(/,? (?:please|instead|then|myself|for me|that would be \w+|that'd be \w+)(?=[.?!]*$)/gi, ''),
  );
}

const PROPOSING =
  /^(?:(?:I|we)(?:'d like to)? (?:think|reckon|suggest|propose|say|move|recommend|vote)(?: that)?(?: we(?: should| could)?)|my (?:proposal|suggestion) is (?:to|that we)|(?:shall|should|could|can) we(?: agree to)?|(?:how about|what about|what if|why don't|maybe|perhaps) we(?: should| could)?|why not|we (?:could|should|might as well)|would it make sense to|I make a motion to|are we (?:all )?happy to)(?: just| probably| maybe)? /i;
const VOTING =
  /^(?:all (?:those )?in favou?r of|any objections? to|how about|what about|I vote for|I (?:recommend|suggest|propose)|is everyone (?:okay|happy) with) /i;

/** A proposal, worded as the decision that it has become. */
export function agreedText(proposal: string): string {
  const text = withoutOpeners(proposal);
  if (PROPOSING.test(text) && !/^what if we \w+ed\b/i.test(text))
    return asSentence(text.replace(PROPOSING, ''));
  return asSentence(`Agreed: ${text.replace(VOTING, '').replace(/^what if /i, '')}`);
}

export function decisionText(text: string): string {
  return asSentence(
    withoutOpeners(text)
      .replace(
        /,? (?:so |and )?(?:that's (?:settled|decided|final|agreed)|end of discussion)(?: then)?[.!]*$| then[.!]*$/i,
        '',
      )
      .replace(
        /^(?:that's (?:settled|decided|agreed)|it's (?:settled|decided|agreed)|we're agreed|decision made)(?: then)?[,:] /i,
        '',
      )
      .replace(/^let's not /i, 'Do not ')
      .replace(/^let's (?:just )?/i, '') || text,
  );
}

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
  /(?<=^|\b(?!(?:make|so|is|was|think|know|sure|say|said|agreed?|decided|propose|and|but|if|whether|because|worth|call|confirm|given|now)\b)[a-z]+ )(it|them|(?:that|this)(?: one)?)(?=[.,?!]|$| (?:to|by|on|in|at|for|with|over|up|out|off|round|before|today|tomorrow|tonight|this|next|first|and|until|instead|now|back|done|signed|sorted|ready|is|will|costs?|starts|closes)\b|(?<=^it)'s)/i;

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
  if (!phrase) return text;
  const rest = text.slice(pronoun.index + pronoun[0].length).replace(/^'s/, ' is');
  return text.slice(0, pronoun.index) + phrase + rest;
}
