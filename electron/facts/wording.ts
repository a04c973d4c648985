import { withDigits } from './slots/numbers';

const HESITATION = /(?:, )?\b(?:u+[hm]+|erm?|m+-?h?m+|hm+)\b(?!-)[,.]?/gi;
/** A word broken off and begun again: "a l little line". */
const FALSE_START = /(?<![\w'])([b-hj-z]|[^\W\daeiouy]{2}) (?=\1[a-z])/g;
const ASIDE =
  /,? \b(?:you know|I mean|like|sort of|kind of|basically|by the way|honestly),(?= )|, (?:you know|by the way|I think|I guess|honestly|okay|alright|right|then|please|thanks|everyone|though|will you|would you|if that's (?:okay|alright))(?=[.?!]*$)/gi;
const OPENER =
  /^(?:(?:okay|ok|so|and|but|well|oh|ah|yeah|yep|alright|all right|anyway|also|actually|basically|then|by the way)\b[,.:]? +|(?:right|yes|no|now|good|great|fine|perfect|sure|look|sorry|cool|wait|hang on|I mean|you know|one more thing|just so you know|for the record|just to confirm|to recap|quick reminder|reminder|in that case|agreed|carried|correction|scratch that|scrap that|forget that|you're right|update|decision|action(?: item| point)?|change of plan|on second thoughts?)[,.:] +)+/i;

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
  return text.replace(FALSE_START, '').replace(ASIDE, '').replace(OPENER, '') || text;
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
  /^(?:(?:I|we)(?:'d like to)? (?:think|reckon|suggest|propose|say|move|recommend|vote)(?: that)?(?: we(?: should| could)?)|(?:my|the) (?:proposal|suggestion|motion) is (?:to|that we)|(?:shall|should|could|can) we(?: agree to)?|(?:how about|what about|what if|why don't|maybe|perhaps) we(?: should| could)?|why not|we (?:could|should|might as well)|would it make sense to|I make a motion to|are we (?:all )?happy to)(?: just| probably| maybe)? /i;
const VOTING =
  /^(?:all (?:those )?in favou?r of|any objections? to|how about|what about|I vote for|I (?:recommend|suggest|propose)|is everyone (?:okay|happy) with) /i;

/** A proposal, worded as the decision that it has become. */
export function agreedText(proposal: string): string {
  const text = withoutOpeners(proposal);
  if (PROPOSING.test(text) && !/^what if we \w+ed\b/i.test(text))
    return asSentence(text.replace(PROPOSING, ''));
  if (VOTING.test(text)) return asSentence(`Go ahead with ${text.replace(VOTING, '')}`);
  return asSentence(text.replace(/^(?:what if|maybe|perhaps|I think) /i, ''));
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
