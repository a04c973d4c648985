import { MONTH } from './calendar';

const SMALL =
  'zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen'.split(
    ' ',
  );
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety'.split(' ');
const ORDINALS =
  'first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth'.split(
    ' ',
  );
const SCALES: Record<string, number> = {
  dozen: 12,
  hundred: 100,
  k: 1e3,
  grand: 1e3,
  thousand: 1e3,
  m: 1e6,
  million: 1e6,
  bn: 1e9,
  billion: 1e9,
  trillion: 1e12,
};
const CURRENCIES: Record<string, string> = {
  dollar: '$',
  buck: '$',
  pound: '£',
  quid: '£',
  euro: '€',
  yen: '¥',
};

const DIGIT = `(?:${SMALL.slice(1, 10).join('|')})`;
const UNDER_100 = `(?:(?:${TENS.join('|')})(?:[ -]${DIGIT}\\b)?|${SMALL.toReversed().join('|')})\\b`;
const LARGE = '(?:thousand|million|billion|trillion|grand)\\b';
const DECIMALS = `point(?: (?:oh\\b|${UNDER_100}))+`;
const WRITTEN = '(?<![\\d.,:/])\\d+(?:,\\d{3})*(?:\\.\\d+)?';
const UNDER_10K = `(?:(?:a|${UNDER_100}|${WRITTEN}) hundred(?: (?:and )?${UNDER_100})?|${UNDER_100})`;
const GROUP = `(?:${UNDER_10K}|${WRITTEN})(?: ${DECIMALS}| and a (?:half|quarter))?`;
const FRACTION = '(?:half an?|(?:a )?quarter of an?|three quarters of an?)';
const NUMBER = new RegExp(
  `\\b(?:(?:${FRACTION}|a|${GROUP}) (?:dozen\\b|${LARGE}(?:,? ${UNDER_10K} ${LARGE})*(?: and a half|(?:,(?= \\w+ hundred))? (?:and )?${UNDER_10K})?)|${WRITTEN}(?: ?k|bn|(?<=[$£€][\\d.]+)m)\\b|${GROUP}(?: k\\b)?)`,
  'gi',
);
const YEAR = new RegExp(
  `\\b(nineteen|twenty) ((?:${TENS.join('|')})(?:[ -]${DIGIT})?|${SMALL.slice(10).join('|')})\\b`,
  'gi',
);
const ORDINAL = `(?:(?:twenty|thirty)[ -])?(?:${ORDINALS.join('|')}|thirtieth)`;
/** What may follow "the third" when it is a day, and not "the third option". */
export const AFTER_DAY =
  '(?=\\s*(?:$|[.,;?!]|(?:at|and|or|but|so|then|instead|if|please|now|to|for|in|this|next|because|as|is|will|works|though|not|okay|I|we|after|with)\\b))';
const DAY_IN_WORDS = new RegExp(
  `(?<=\\b${MONTH} (?:the )?)${ORDINAL}\\b|\\b${ORDINAL}(?= of (?:${MONTH}|next month|this month|the month)\\b)|(?<=\\bthe )${ORDINAL}(?:${AFTER_DAY}|(?= ${MONTH}\\b))`,
  'gi',
);
const COUNTED_BY_ONE = /^ (?:per ?cent|dollar|pound|euro|day|week|month|year|hour|minute)s?\b/i;

function smallValue(word: string): number {
  if (SMALL.includes(word)) return SMALL.indexOf(word);
  return TENS.includes(word) ? 20 + 10 * TENS.indexOf(word) : Number(word.replaceAll(',', '')) || 0;
}

function valueOf(phrase: string): number {
  const words = phrase
    .toLowerCase()
    .replace(/and a (half|quarter)/, '+$1')
    .replace(new RegExp(DECIMALS), (decimals) => {
      const digits = decimals.match(new RegExp(`\\boh\\b|${UNDER_100}`, 'g')) ?? [];
      return `0.${digits.map(valueOf).join('')}`;
    })
    .match(/\d[\d,]*(?:\.\d+)?|\+?[a-z]+/g);
  let [total, group, scale] = [0, 0, 1];
  for (const word of words ?? []) {
    if (word === 'hundred') group = (group || 1) * 100;
    else if (Object.hasOwn(SCALES, word)) {
      scale = SCALES[word]!;
      [total, group] = [total + (group || 1) * scale, 0];
    } else if (word.startsWith('+')) group += (word === '+half' ? 0.5 : 0.25) * scale;
    else if (word === 'half') group = 0.5;
    else if (word.startsWith('quarter')) group = (group || 1) / 4;
    else group += smallValue(word);
  }
  return Number((total + group).toPrecision(15));
}

function written(value: number): string {
  const [size, name] = value >= 1e9 ? [1e9, ' billion'] : [1e6, ' million'];
  if (value >= size && value % (size / 100) === 0) return `${value / size}${name}`;
  return value.toLocaleString('en-US', { maximumFractionDigits: 10 });
}

function dayInDigits(phrase: string): string {
  const day = phrase
    .toLowerCase()
    .split(/[ -]/)
    .reduce(
      (sum, word) => sum + (word === 'thirtieth' ? 30 : ORDINALS.indexOf(word) + 1 || smallValue(word)),
      0,
    );
  const suffix = day > 10 && day < 20 ? undefined : ['th', 'st', 'nd', 'rd'][day % 10];
  return `${day}${suffix ?? 'th'}`;
}

const BARE_POINT = new RegExp(
  `(?<=\\b(?:by|is|of|at|to|about|only|just|up|down|was) )(?=${DECIMALS})|\\bnought (?=point)`,
  'gi',
);

function wordsToDigits(text: string): string {
  return text
    .replace(DAY_IN_WORDS, dayInDigits)
    .replace(YEAR, (_, century: string, year: string) => `${valueOf(century)}${valueOf(year)}`)
    .replace(/\bhalf a (?=per ?cent)/gi, '0.5 ')
    .replace(BARE_POINT, 'zero ')
    .replace(NUMBER, (phrase, at: number, whole: string) => {
      const isPronoun = /^one$/i.test(phrase) && !COUNTED_BY_ONE.test(whole.slice(at + 3));
      return isPronoun || /^[\d.,]+$/.test(phrase) ? phrase : written(valueOf(phrase));
    })
    .replace(/(?<=\d) ?(?:per ?cent\b|%)/gi, '%')
    .replace(/(?<!\d )\b(?:minus|negative) (?=\d)/gi, '-');
}

/** "1.200,50 €" */
const CONTINENTAL = /\b\d{1,3}(?:\.\d{3})*,\d\d(?= ?(?:€|euros?\b))/g;
const SIGN_AFTER = /\b(\d[\d,.]*) ?([$£€])(?! ?\d)/g;
/** "£600 and 84", as Whisper writes six hundred and eighty-four pounds. */
const SPLIT_HUNDREDS = /(?<=[$£€][\d,]*\d)00 and (\d\d)\b(?![,.]?\d|%)/g;
/** "twelve fifty each" */
const SHOP_PRICE =
  /(?<=\b(?:costs?|price is|it's|at|for) )(\d\d?) ([1-9]\d)(?= (?:each|an? |per |dollars|pounds|euros))/gi;
const NAMED_CURRENCY =
  /[$£€]?(\d[\d,]*(?:\.\d+)?(?: [mb]illion)?) (dollar|buck|pound|quid|euro|yen)s?\b(?:(?: and)? (\d\d?) (?:cents?|pence|p)\b| (\d\d)\b(?![,.]\d|%)(?= an? | per | each|[.,?!]|$))?/gi;
const POUNDS_OF_WEIGHT = /\bweigh|pounds of (?!the|that|our)/i;

function signFirst(text: string): string {
  return text
    .replace(CONTINENTAL, (amount) => amount.replaceAll('.', '').replace(',', '.'))
    .replace(SIGN_AFTER, '$2$1')
    .replace(SPLIT_HUNDREDS, '$1')
    .replace(SHOP_PRICE, '$1.$2')
    .replace(NAMED_CURRENCY, (all, amount: string, name: string, cents?: string, bareCents?: string) => {
      if (/^pound/i.test(name) && POUNDS_OF_WEIGHT.test(text)) return all;
      const decimals = cents ?? bareCents;
      return `${CURRENCIES[name.toLowerCase()]}${amount}${decimals ? `.${decimals.padStart(2, '0')}` : ''}`;
    });
}

/** Four bare digits may be a year, so they stay as they are. */
const UNGROUPED = /(?<=[$£€¥])\d{4,}\b|(?<![\d.,#-])\b[1-9]\d{4,6}\b/g;

/** Writes every number one way, so that "forty two thousand dollars" and "$42k" are both "$42,000". */
export function withDigits(text: string): string {
  return signFirst(wordsToDigits(text)).replace(UNGROUPED, (digits) => written(Number(digits)));
}

/** The value of a number as `withDigits` writes it. */
export function numberValue(digits: string): number {
  return (digits.startsWith('-') ? -1 : 1) * valueOf(digits);
}
