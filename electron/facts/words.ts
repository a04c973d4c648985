import { tokensOf } from './evidence';
import { MONTHS, WEEKDAYS } from './slots/calendar';

/** Words that name no topic: grammar, the small change of talk, and the lightest verbs. */
const FUNCTION_WORDS = new Set(
  `a an the this that these those it its they them their he him his she her we us our ours you your yours i me my mine
  myself yourself ourselves one ones some any all both each every no none not nor other another such same own else
  someone somebody anyone anybody everyone everybody nobody something anything everything nothing thing things
  who whom whose what which when where why how whether if unless because since while although though so then than
  and or but as of to in on at by for from with without about into onto over under up down out off around round
  through across after before until till between against per via instead rather back away along ahead within during
  am is are was were be been being have has had having do does did doing done will would shall should can could may
  might must need needs let gonna going go goes went get gets getting got take takes taking took make makes making made
  put give say said think know want like mean see sounds seems look looks leave handle sort try keep
  yes yeah yep yup nope ok okay oh ah um uh er erm hmm mm well right alright sure fine good great perfect cool
  please thanks thank sorry actually really just maybe perhaps probably definitely basically honestly anyway also too
  very quite still already yet again now here there later soon first last next more most less much many only even
  today tomorrow tonight yesterday morning afternoon evening week end ago always never ever currently total
  agreed agree decided decision settled carried approved passed passes motion unanimous unanimously favour favor
  deal plan idea call care problem worries happy wait hang scratch`.split(/\s+/),
);

export function isFunctionWord(word: string): boolean {
  const lower = word.toLowerCase().replaceAll('’', "'");
  return lower.endsWith("n't") || FUNCTION_WORDS.has(lower.replace(/'\w+$/, ''));
}

export function isCalendarWord(word: string): boolean {
  return WEEKDAYS.includes(word.toLowerCase()) || MONTHS.includes(word.toLowerCase());
}

/** Enough for "booking", "booked" and "books" to meet. */
export function stem(word: string): string {
  return word
    .replace(/'\w+$/, '')
    .replace(/(?<=\w{3})(?:ing|ed|es|s)$/, '')
    .replace(/(?<=\w{3})(?:e|y|i)$/, '')
    .replace(/(\w)\1$/, '$1');
}

/** The stems of the words that say what a text is about. Numbers and dates are slots, and left out. */
export function topicWords(text: string): Set<string> {
  const words = tokensOf(text).map(({ word }) => word);
  return new Set(
    words.filter((word) => !isFunctionWord(word) && !isCalendarWord(word) && !/^\d/.test(word)).map(stem),
  );
}

export function countShared(some: Set<string>, others: Set<string>): number {
  return [...some].filter((word) => others.has(word)).length;
}

export function wordCount(text: string): number {
  return tokensOf(text).length;
}
