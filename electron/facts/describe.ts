import type { Fact, FactKind } from '../contract/facts';
import { resolvePronoun } from './references';
import { findAmount, isMoneyOrShare } from './slots/amounts';
import type { Day } from './slots/calendar';
import { findDates, findDue } from './slots/dates';
import { findAssignment, findPersonSpokenOf } from './slots/owner';
import { decisionText, questionText, statementText, taskText } from './wording';
import { isCalendarWord, isFunctionWord, topicWords } from './words';

export type Description = Pick<Fact, 'kind' | 'text' | 'owner' | 'due' | 'amount' | 'unit'>;

export interface Setting {
  day: Day;
  speaker: string | null;
  speakers: Iterable<string>;
  /** The sentences before, the latest first. */
  earlier: string[];
  isRequest?: boolean;
  /** The day of the event spoken of just before, which gives "the 21st" its month. */
  near?: Day;
}

const MOVES = /\b(?:mov\w+|push\w*|postpon\w+|reschedul\w+|forward|instead|now|make it)\b/i;
const EXCUSE =
  /\b(?:away|(?:'m|am|is|'s) (?:off|out)|holiday|on leave|busy|sick|can't|won't|was|didn't|haven't)\b/i;

function amountOf(text: string, kind: FactKind): Pick<Fact, 'amount' | 'unit'> {
  const found = findAmount(text);
  const counted =
    found &&
    (found.unit ? /s$|people/.test(found.unit) : /\b(?:at|to|on|is) $/.test(text.slice(0, found.index)));
  const belongs = found && (kind === 'figure' || isMoneyOrShare(found) || (kind === 'decision' && counted));
  return belongs ? { amount: found.amount, ...(found.unit && { unit: found.unit }) } : {};
}

function describeAction(
  text: string,
  { day, speaker, speakers, earlier, isRequest = false }: Setting,
): Description {
  const { who, task = text } = findAssignment(text, speakers, isRequest);
  const lead = text.slice(0, -task.length);
  const spokenOf = /\bs?he\b\S*(?: \w+){0,4} $/i.test(lead)
    ? findPersonSpokenOf([lead, ...earlier.slice(0, 2)], speakers)
    : undefined;
  const owner = typeof who === 'object' ? who.name : who === 'speaker' ? (speaker ?? undefined) : spokenOf;
  const inTask = findDue(task, day);
  // A day before the task is its deadline in "On Friday I'll call", but not in "I'm away Friday, so Sam will call".
  const inLead = inTask
    ? undefined
    : findDue(EXCUSE.test(lead) ? lead.replace(/^.*(?:,| so| but) /, '') : lead, day);
  const due = (inTask ?? inLead)?.day;
  let worded = taskText(task, task !== text || isRequest ? owner : undefined);
  // "The gutters need clearing, so I'll do that" has its task in the first half.
  if (topicWords(task).size === 0 && topicWords(lead).size > 1) worded = statementText(text);
  else
    worded = resolvePronoun(inLead ? `${worded.slice(0, -1)} (${inLead.text}).` : worded, [lead, ...earlier]);
  return {
    kind: 'action',
    text: worded,
    ...(owner && { owner }),
    ...(due && { due }),
    ...amountOf(task, 'action'),
  };
}

/** "We close on Monday" names a day, and "no Sunday opening" does not. */
function dayDecided(text: string, { day, near }: Setting): Day | undefined {
  const found = findDue(text, day, MOVES.test(text) ? near : undefined);
  const following = found && /^ (\p{L}+)/u.exec(text.slice(found.index + found.text.length))?.[1];
  const describesNoun = following && isCalendarWord(found.text) && !isFunctionWord(following);
  return describesNoun ? undefined : found?.day;
}

/** Words a tidied sentence as a fact of one kind, and fills its slots. */
export function describe(kind: FactKind, text: string, setting: Setting): Description {
  if (kind === 'action') return describeAction(text, setting);
  if (kind === 'question') return { kind, text: resolvePronoun(questionText(text), setting.earlier) };
  const due =
    kind === 'decision'
      ? dayDecided(text, setting)
      : kind === 'date' && findDue(text, setting.day, MOVES.test(text) ? setting.near : undefined)?.day;
  const worded = resolvePronoun(
    kind === 'decision' ? decisionText(text) : statementText(text),
    setting.earlier,
  );
  return { kind, text: worded, ...(due && { due }), ...amountOf(text, kind) };
}

/** The text without its dates, so that two days for one event still compare as one topic. */
export function withoutDates(text: string, day: Day): string {
  return findDates(text, day).reduceRight(
    (rest, { index, text: found }) => rest.slice(0, index) + rest.slice(index + found.length),
    text,
  );
}
