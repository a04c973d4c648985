import { findAmounts, isMoneyOrShare } from '../facts/slots/amounts';
import { MONTH, WEEKDAY } from '../facts/slots/calendar';
import { isCalendarWord, isFunctionWord } from '../facts/words';
import { stemOf, synonymsOf } from './lexicon';
import type { Passage } from './passages';
import type { Query, Wanted } from './question';

const UNIT = '(?:second|minute|hour|day|night|week|fortnight|month|quarter|term|year)';
const DAY = new RegExp(
  `\\b(?:${WEEKDAY}s?|(?!may\\b)${MONTH}|(?:in|of|by|until|early|late|mid) may|may \\d+|today|tomorrow|tonight|yesterday|weekend|\\d+(?:st|nd|rd|th)|(?:this|next|last|every|end of(?: the)?) (?:${UNIT}|morning|afternoon|evening)|(?:in|within|after) (?:\\w+ ){1,3}${UNIT}s?|${UNIT}s? ago|spring|summer|autumn|winter|christmas|easter|q[1-4]|(?:in|by|until) 20\\d\\d|(?:after|before) (?:the|lunch)|asap|right away|straight away)\\b`,
  'i',
);
const TIME =
  /\b(?:\d{1,2}[:.]\d\d|\d+ ?[ap]\.?m|o'clock|noon|midday|midnight|(?:half|quarter) (?:past|to)|(?:at|by|from|until|till|for) (?:\d{1,2}|one)(?![\d%]|,\d| (?:percent|people)))\b/i;
const DURATION = new RegExp(
  `\\b(?:\\d+|an?|one|few|couple of|half an?|all)[ -](?:\\w+ )?${UNIT}s?\\b|\\buntil\\b`,
  'i',
);
const NUMBER_WORD =
  /\b(?:free|nothing|none|zero|half|dozen|double|a third|a quarter|(?:only|just|is|have|got) one)\b/i;
const PLACE = new RegExp(
  `\\b(?:in|at|to|on|into|from|under|behind|near|outside|inside|by|round|(?:book(?:ed)?|use|using)(?! (?:the|a) (?:room|venue|place))) (?!(?:the |a )?(?:\\d|${MONTH}|${WEEKDAY}|${UNIT}|end|morning|afternoon|evening|moment|next|last))(?:the |a |an |our |my |their )?(\\p{L}+)|\\b(?:online|upstairs|downstairs|outside|remotely|(?:inter)?nationally|locally|abroad|worldwide|venue|location)\\b`,
  'giu',
);
export const REASON =
  /\b(?:because|since|so|mostly|mainly|it's the|due to|reason|caused?|given|thanks to|as (?:it|we|they|the|I)|that's why|otherwise)\b/i;
const COLOUR =
  /\b(?:red|orange|yellow|green|blue|purple|violet|pink|brown|black|white|gr[ae]y|beige|cream|silver|gold|navy|teal|turquoise|maroon|ivory|lilac|burgundy|charcoal|sage|olive|coral|magenta|amber|mustard|terracotta)\b/i;
const FIRST_PERSON =
  /\b(?:I(?! (?:think|mean|guess|reckon|suppose|hope|know)\b)|(?:with|to|be|'s) me|my|mine)\b/;
const ROLE = /\b(?:[A-Z]{2,4}|\w{3,}(?:er|or|ist|ant|ian)s?|team|council|legal|finance|board|committee)\b/;

function hasName(text: string, people: string[]): boolean {
  const capitals = [...text.matchAll(/(?<![\p{L}'])\p{Lu}\p{L}+/gu)];
  return capitals.some(({ 0: word, index }) =>
    index === 0
      ? people.some((name) => name.split(' ').includes(word)) ||
        (/^\p{L}+(?:'ll| will| is going| has| did| from| \p{Lu})/u.test(text) && !isFunctionWord(word))
      : !isCalendarWord(word) && !isFunctionWord(word),
  );
}

/** Whether the speaker of a passage speaks of what they do themselves. */
export function isAboutSpeaker({ fact, text, sentences: [first] }: Passage): boolean {
  return FIRST_PERSON.test(fact && fact.kind !== 'action' ? text : first!.text);
}

function personFit(passage: Passage, query: Query, people: string[]): number {
  const { fact, text, sentences } = passage;
  if (fact?.owner) return 1;
  if (
    /\bI (?:can't|cannot|won't)\b|\bnot me\b/i.test(text) &&
    !/n't\b|\b(?:not|cannot|away)\b/.test(query.text)
  )
    return 0;
  if (hasName(text, people)) return 0.9;
  if (isAboutSpeaker(passage) && sentences[0]!.line.speaker) return 0.8;
  const others = text.split(/\W+/).filter((word) => !query.terms.some(({ stem }) => stem === stemOf(word)));
  return others.some((word) => ROLE.test(word) && !isFunctionWord(word) && !isCalendarWord(word)) ? 0.4 : 0;
}

/** "I'll book the room for the retro by Friday" does not say when the retro is. */
function dayFit({ fact, text }: Passage, query: Query): number {
  const isEvent =
    /^\W*when(?:'s| is| are| was) (?:the|our) (?!.*\b(?:due|deadline|by|\w+ing|\w+ed|ready|done)\b)/i.test(
      query.text,
    );
  const head = query.terms.findLast(({ role }) => role === 'thing');
  if (isEvent && head && fact?.kind === 'action') {
    const [, before = '', after = ''] = new RegExp(`^(.*?)\\b${head.stem}\\w*( \\w+)?`, 'i').exec(text) ?? [];
    const isSide =
      /\b(?:for|about|of) (?:the |our )?(?:\w+ )?$/.test(before) && !/\b(?:book|schedule|set)/i.test(before);
    if (isSide || (after !== '' && !isFunctionWord(after.trim()) && !isCalendarWord(after.trim()))) return 0;
  }
  if (isEvent && fact?.kind === 'action' && fact.due) return 0.5;
  return fact?.due ? 1 : DAY.test(text) ? 0.9 : TIME.test(text) ? 0.7 : 0;
}

function amountFit({ text, fact }: Passage, { wanted, terms }: Query): number {
  const amounts = findAmounts(text).filter(
    ({ amount }) => !terms.some(({ word }) => word === String(amount)),
  );
  if (fact?.amount !== undefined) amounts.push({ amount: fact.amount, unit: fact.unit, index: 0, text: '' });
  const counted = terms.find(({ role }) => role === 'category');
  const fits = amounts.map((mention) => {
    const { unit } = mention;
    const isMoney = /^(?:[$£€¥]$|cent$|cents|pence|quid|grand|buck|p$|k$)/.test(unit ?? '');
    const isAsked =
      unit !== undefined &&
      terms.some(({ stem }) => stem === stemOf(unit) || synonymsOf(stem).has(stemOf(unit)));
    if (wanted === 'money')
      return isMoney ? 1 : unit === '%' ? 0.3 : unit ? 0 : /\b(?:sold|got|have)\b/.test(text) ? 0.3 : 0.8;
    if (wanted !== 'count')
      return isMoneyOrShare(mention) ? 1 : isAsked && terms.some(({ word }) => word === 'per') ? 0 : 0.9;
    if (isAsked) return 1;
    return isMoney ? 0 : unit === '%' ? 0.3 : !unit ? 0.9 : counted ? 0.4 : 0.7;
  });
  return Math.max(NUMBER_WORD.test(text) ? 0.6 : 0, ...fits);
}

function placeFit({ text }: Passage, { terms }: Query): number {
  const places = [...text.matchAll(PLACE)].filter(
    ([, noun]) =>
      !noun || (!isFunctionWord(noun) && !terms.some(({ stem }) => stem === stemOf(noun.toLowerCase()))),
  );
  return places.length > 0 ? 1 : 0;
}

const FITS: Record<Wanted, (passage: Passage, query: Query, people: string[]) => number> = {
  person: personFit,
  speaker: ({ sentences }) => Number(sentences[0]!.line.speaker !== null),
  name: ({ text }, _, people) => Number(hasName(text, people) || /\b(?:called|named?|call it)\b/.test(text)),
  colour: ({ text }) => Number(COLOUR.test(text)),
  day: dayFit,
  time: ({ text }) => Number(TIME.test(text)),
  money: amountFit,
  count: amountFit,
  number: amountFit,
  duration: ({ text }) =>
    DURATION.test(text)
      ? 1
      : findAmounts(text).some((found) => found.unit && !isMoneyOrShare(found))
        ? 0.3
        : 0,
  place: placeFit,
  reason: ({ sentences, asked }) =>
    sentences.some(({ text }) => REASON.test(text)) || /^\W*why\b/i.test(asked?.text ?? '') ? 1 : 0.7,
  decision: ({ fact, text }) => (fact?.kind === 'decision' || /\bdeci[ds]/i.test(text) ? 1 : 0.6),
  'yes-no': ({ fact }) => (fact?.kind === 'decision' ? 1 : 0.8),
  anything: () => 0.9,
};

/** How well a passage holds the kind of thing that is asked for, from 0 (not at all) to 1. */
export function fitOf(passage: Passage, query: Query, people: string[]): number {
  // A promise to look into a question says who and when, and does not answer it.
  if (
    passage.fact?.kind === 'action' &&
    passage.text.endsWith('?') &&
    !/^(?:person|day|time)$/.test(query.wanted)
  )
    return 0;
  return FITS[query.wanted](passage, query, people);
}
