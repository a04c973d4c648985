// eSpeak NG reads plain numbers and ordinals well. This puts the rest into the words that a person would use.
const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
const DAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');
const MONTH = `(${MONTHS.join('|')}|(?:Jan|Feb|Mar|Apr|Jun|Jul|Aug|Sept?|Oct|Nov|Dec)\\b(?:\\.(?= \\d|,))?)`;
const NUMBER = String.raw`\d+(?:,\d{3})*(?:\.\d+)?`;
const SCALE = String.raw`(?: ?(thousand|million|billion|trillion|bn)|([kKmMbB]))\b`;
const SCALES: Record<string, string> = {
  k: 'thousand',
  m: 'million',
  b: 'billion',
  bn: 'billion',
};

type Money = [one: string, many: string, oneSmall?: string, manySmall?: string];
const DOLLAR: Money = ['dollar', 'dollars', 'cent', 'cents'];
const EURO: Money = ['euro', 'euros', 'cent', 'cents'];
const POUND: Money = ['pound', 'pounds', 'penny', 'pence'];
const MONEY: Record<string, Money> = {
  $: DOLLAR,
  US$: DOLLAR,
  USD: DOLLAR,
  '€': EURO,
  EUR: EURO,
  '£': POUND,
  GBP: POUND,
  '¥': ['yen', 'yen'],
  JPY: ['yen', 'yen'],
  '₹': ['rupee', 'rupees'],
  INR: ['rupee', 'rupees'],
  CHF: ['franc', 'francs'],
};
const CURRENCY = String.raw`(US\$|[$€£¥₹]|(?<![A-Za-z])(?:USD|EUR|GBP|JPY|INR|CHF)(?![A-Za-z]))`;

const UNITS: Record<string, string> = {
  km: 'kilometre',
  cm: 'centimetre',
  mm: 'millimetre',
  kg: 'kilogram',
  lb: 'pound',
  lbs: 'pound',
  ms: 'millisecond',
  sec: 'second',
  min: 'minute',
  mins: 'minute',
  h: 'hour',
  hr: 'hour',
  hrs: 'hour',
  KB: 'kilobyte',
  MB: 'megabyte',
  GB: 'gigabyte',
  TB: 'terabyte',
  kW: 'kilowatt',
};
const SHORTHAND: Record<string, string> = {
  'e.g.': 'for example',
  'i.e.': 'that is',
  'vs.': 'versus',
  'approx.': 'approximately',
  'Mr.': 'Mister',
  'Mrs.': 'Missus',
  'Ms.': 'Miz',
  'Dr.': 'Doctor',
  'Prof.': 'Professor',
};
const FRACTIONS: Record<string, string> = {
  '1/2': 'a half',
  '1/3': 'a third',
  '2/3': 'two thirds',
  '1/4': 'a quarter',
  '3/4': 'three quarters',
  '24/7': '24 7',
};

const pattern = (source: string): RegExp => new RegExp(source, 'gu');
const fullName = (names: string[], short: string): string =>
  names.find((name) => name.startsWith(short.slice(0, 3)))!;

function ordinal(digits: string): string {
  const day = Number(digits);
  return `${day}${(day > 10 && day < 14 ? undefined : ['th', 'st', 'nd', 'rd'][day % 10]) ?? 'th'}`;
}

/** The second half of a year, or the minutes of a time. */
const pair = (digits: string): string => (digits.startsWith('0') ? `oh ${digits[1]}` : digits);

function year(digits: string): string {
  if (digits.startsWith('200')) return digits;
  return `${digits.slice(0, 2)} ${digits.endsWith('00') ? 'hundred' : pair(digits.slice(2))}`;
}

function money(currency: string, amount: string, scale?: string): string {
  const [one, many, oneSmall, manySmall] = MONEY[currency]!;
  if (scale) return `${amount} ${SCALES[scale.toLowerCase()] ?? scale} ${many}`;
  const [whole, fraction] = amount.replaceAll(',', '').split('.') as [string, string?];
  if (fraction && (fraction.length > 2 || !manySmall)) return `${amount} ${many}`;
  const small = Number(fraction?.padEnd(2, '0') ?? 0);
  const large = `${whole} ${whole === '1' ? one : many}`;
  if (small === 0) return large;
  return `${Number(whole) > 0 ? `${large} and ` : ''}${small} ${small === 1 ? oneSmall : manySmall}`;
}

function time(hours: string, minutes = '00', half?: string): string {
  const rest = minutes !== '00' ? pair(minutes) : half ? '' : Number(hours) > 12 ? 'hundred' : "o'clock";
  return `${Number(hours)} ${rest} ${half ? (half.toLowerCase() === 'a' ? 'eigh em' : 'pee em') : ''}`.trim();
}

type Rule = [RegExp, (...groups: string[]) => string];

const RULES: Rule[] = [
  [/\[([^\]]{1,200})\]\([^)\s]{1,500}\)/g, (label) => label],
  [
    /\b(?:https?:\/\/(?:www\.)?|www\.)([\w.-]*\w)(?:\/\S*[^\s.,;:!?)])?/g,
    (host) => host.replaceAll('.', ' dot '),
  ],
  [/\b([\w.+-]{1,64})@([\w-]+(?:\.[\w-]+)+)/g, (name, host) => `${name} at ${host}`.replaceAll('.', ' dot ')],
  [/\b(e\.g\.|i\.e\.|vs\.|approx\.|Mrs?\.|Ms\.|Dr\.|Prof\.)/g, (short) => SHORTHAND[short]!],
  [/\bNo\. ?(?=\d)|#(?=\d)/g, () => 'number '],
  [/\b(\d{4})-(0[1-9]|1[0-2])-([0-3]\d)\b/g, (y, m, d) => `${MONTHS[Number(m) - 1]} ${ordinal(d)}, ${y}`],
  [
    pattern(`\\b(Mon|Tues?|Wed|Thu(?:rs?)?|Fri|Sat|Sun)\\b\\.?(?=,? (?:\\d|${MONTH}))`),
    (day) => fullName(DAYS, day),
  ],
  [
    pattern(`(?:\\bthe )?\\b([0-3]?\\d)(?:st|nd|rd|th)? (?:of )?${MONTH}(?!\\p{L}| \\d{1,2}\\b)`),
    (day, month) => `the ${ordinal(day)} of ${fullName(MONTHS, month)}`,
  ],
  [
    pattern(`\\b${MONTH} ([0-3]?\\d)(?:st|nd|rd|th)?\\b(?![:.,]\\d| ?%)`),
    (month, day) => `${fullName(MONTHS, month)} ${ordinal(day)}`,
  ],
  [
    pattern(
      `((?:\\b${MONTH}|\\d(?:st|nd|rd|th),?|\\b(?:[Ii]n|since|until|by|year|Q[1-4]|FY)) )((?:19|20)\\d\\d)\\b(?![.,]\\d| [a-z]+s\\b(?<! (?:is|was|has|as)))`,
    ),
    (before, _month, digits) => before + year(digits),
  ],
  [/\b(19|20)(\d0)s\b/g, (century, decade) => (decade === '00' ? `${century}00s` : `${century} ${decade}s`)],
  [pattern(`${CURRENCY}(${NUMBER}) ?[-–] ?\\1?(?=\\d)`), (currency, low) => `${low} to ${currency}`],
  [/(?<=\d(?:[ap]m|%)?)(?<!-\d+) ?[-–] ?(?=\d+(?![\d-]))/g, () => ' to '],
  [/\b([01]?\d|2[0-3])(?:[:.]([0-5]\d))? ?([ap])(?:m\b|\.m\b(?:\.(?= [a-z]|,))?)/gi, time],
  [/\b([01]?\d|2[0-3]):([0-5]\d)\b(?!:)/g, (hours, minutes) => time(hours, minutes)],
  [/(?<=^|[\s(])[-−](?=[$€£]?\d)/g, () => 'minus '],
  [
    pattern(`${CURRENCY} ?(${NUMBER})(?:${SCALE})?`),
    (currency, n, word, letter) => money(currency, n, word ?? letter),
  ],
  [
    pattern(`\\b(${NUMBER})(?:${SCALE})? ?${CURRENCY}`),
    (n, word, letter, currency) => money(currency, n, word ?? letter),
  ],
  [pattern(`\\b(${NUMBER})(k|M|bn)\\b`), (n, letter) => `${n} ${SCALES[letter.toLowerCase()]}`],
  [
    pattern(`\\b(${NUMBER}) ?(${Object.keys(UNITS).join('|')})\\b`),
    (n, unit) => `${n} ${UNITS[unit]}${n === '1' ? '' : 's'}`,
  ],
  [/(?<![\d/])(1\/[234]|2\/3|3\/4|24\/7)(?![\d/])/g, (fraction) => FRACTIONS[fraction]!],
  [/(?<=\d) ?°([CF])?/g, (scale) => ` degrees${{ C: ' Celsius', F: ' Fahrenheit' }[scale] ?? ''}`],
  [/(?<=\d)[x×](?!\w)/g, () => ' times'],
  [/ ?%/g, () => ' percent'],
  [/~ ?(?=\d)/g, () => 'about '],
  [/&/g, () => ' and '],
  [/(?<=\d),(?=\d{3}\b)/g, () => ''],
  [/\s+[-–]\s+|\s*[—()[\]]\s*/g, () => ', '],
  // Emoji, markup and scripts that the voices cannot pronounce.
  [/[^\p{Script=Latin}\d\s,;:.!?'+=/-]/gu, () => ' '],
  [/\s+/g, () => ' '],
  [/ (?=[,;:.!?](?!\d))|,(?= ?[,;:.!?])|^[ ,-]+| $/g, () => ''],
];

const PHONE = /(?<![\w-])(?:\+\d{1,3}[ -])?(?:\(\d{3}\) ?|\d{3}-)\d{3}-\d{4}\b/g;

/** Dates, money, times and units as they are said, and nothing that cannot be said. */
export function spokenForm(text: string): string {
  const plain = text
    .normalize('NFKC')
    .replaceAll('’', "'")
    .replaceAll('⁄', '/')
    // Several rules scan a run of spaces from each of its places.
    .replace(/\s{9,}/g, (run) => (run.includes('\n') ? '\n' : ' '))
    .replace(PHONE, (number) =>
      number
        .match(/\d+/g)!
        .map((group) => group.split('').join(' '))
        .join(', '),
    );
  return RULES.reduce(
    (said, [rule, say]) => said.replace(rule, (_, ...rest: string[]) => say(...rest.slice(0, -2))),
    plain,
  );
}

export function canBeSpoken(text: string): boolean {
  return /[\p{Script=Latin}\d]/u.test(text.normalize('NFKC'));
}
