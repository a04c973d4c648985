import { isFunctionWord } from '../words';
import { MONTH } from './calendar';
import { numberValue } from './numbers';

export interface AmountMention {
  amount: number;
  /** A currency's sign, "%", or the thing counted. */
  unit?: string;
  index: number;
  text: string;
}

const AMOUNT = /(?<![\w.,:/#-])(-?)([$£€¥]?)(\d+(?:,\d{3})*(?:\.\d+)?(?: [mb]illion)?)(%|(?![\w:/]|[.,]\d))/g;
const NAMES_A_THING = new RegExp(
  `\\b(?:${MONTH}|item|number|room|version|chapter|page|slide|phase|step|option|line|floor|level|year|week|sprint|section|table|ticket|gate|dock|platform|act|scene|episode|bay|unit|ward|plot|out of) $`,
  'i',
);
const TIME_OR_DATE = new RegExp(`^(?: \\d\\d)? ?(?:[ap]\\.?m\\b|o'clock|(?:of )?${MONTH}\\b)`, 'i');
const QUALIFIERS =
  /^ (?:(?:new|more|extra|other|open|active|full|spare|additional|paying|unpaid|whole|\p{L}+-\p{L}+) |of (?:the|our) )*((?:square |cubic )?\p{L}+)/u;

export function isMoneyOrShare({ unit }: { unit?: string }): boolean {
  return /^[$£€¥%]$/.test(unit ?? '');
}

/** The quantities in text that went through `withDigits`. Dates, times, years and labels are none. */
export function findAmounts(text: string): AmountMention[] {
  return [...text.matchAll(AMOUNT)].flatMap((match) => {
    const [whole, sign, currency, digits = '', percent] = match;
    const [before, after] = [text.slice(0, match.index), text.slice(match.index + whole.length)];
    const noun = QUALIFIERS.exec(after)?.[1];
    const unit = currency || percent || (noun && !isFunctionWord(noun) ? noun.toLowerCase() : undefined);
    const amount = numberValue(sign + digits);
    if (!currency && !percent) {
      if (NAMES_A_THING.test(before) && !(unit && /\b(?:year|week) $/i.test(before))) return [];
      if (TIME_OR_DATE.test(after)) return [];
      if (/^(?:19|20)\d\d$/.test(digits) && (!unit || /\b(?:in|since|the|for) $/i.test(before))) return [];
      if (
        !unit &&
        amount <= 12 &&
        /(?<!\b(?:stands?|is|are|'re|'s|it|running) )\b(?:at|by|until|before) $/i.test(before)
      )
        return [];
    }
    return [{ amount, ...(unit && { unit }), index: match.index, text: whole }];
  });
}

/** The quantity that the sentence is about: "up from 40 to 55, not 50" is about 55. */
export function findAmount(text: string): AmountMention | undefined {
  const mentions = findAmounts(text);
  const rank = (mention: AmountMention): number => {
    const before = text.slice(0, mention.index);
    if (/\b(?:not|from|instead of|rather than|I said) $/i.test(before)) return -2;
    if (
      /\b(?:last|past|next|first|in|for|over the|within|across|every) $/i.test(before) &&
      !isMoneyOrShare(mention)
    )
      return -1;
    return isMoneyOrShare(mention) ? 1 : 0;
  };
  const best = mentions.toSorted((a, b) => rank(b) - rank(a))[0];
  const sharedUnit = best && !best.unit && mentions.find((other) => rank(other) === -2)?.unit;
  return sharedUnit ? { ...best, unit: sharedUnit } : best;
}
