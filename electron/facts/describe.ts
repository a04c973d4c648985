import type { Fact, FactKind } from '../contract/facts';
import { findAmount, isMoneyOrShare } from './slots/amounts';
import type { Day } from './slots/calendar';
import { findDates, findDue } from './slots/dates';
import { findAssignment } from './slots/owner';
import { decisionText, questionText, resolvePronoun, statementText, taskText } from './wording';

export type Description = Pick<Fact, 'kind' | 'text' | 'owner' | 'due' | 'amount' | 'unit'>;

export interface Setting {
  day: Day;
  speaker: string | null;
  speakers: Iterable<string>;
  /** The sentences before, the latest first. */
  earlier: string[];
  isRequest?: boolean;
}

function amountOf(text: string, kind: FactKind): Pick<Fact, 'amount' | 'unit'> {
  const found = findAmount(text);
  if (!found || (kind !== 'figure' && kind !== 'decision' && !isMoneyOrShare(found))) return {};
  return { amount: found.amount, ...(found.unit && { unit: found.unit }) };
}

function describeAction(
  text: string,
  { day, speaker, speakers, earlier, isRequest = false }: Setting,
): Description {
  const { who, task } = findAssignment(text, speakers, isRequest);
  const owner = typeof who === 'object' ? who.name : who === 'speaker' ? speaker : undefined;
  const inTask = findDue(task ?? text, day);
  // A day before the task is its deadline in "On Friday I'll call", but not in "I'm away Friday, so Sam will call".
  const lead = task ? text.slice(0, -task.length) : '';
  const outside =
    inTask ||
    /\b(?:away|off|out|holiday|leave|busy|sick|can't|won't|was|yesterday)\b/i.test(
      lead.replace(/.*[,.] (?=.*\b(?:today|tomorrow))/i, ''),
    )
      ? undefined
      : findDue(lead, day);
  const worded = taskText(task ?? text, task || isRequest ? (owner ?? undefined) : undefined);
  const dated = outside ? `${worded.slice(0, -1)} (${outside.text}).` : worded;
  const due = (inTask ?? outside)?.day;
  return {
    kind: 'action',
    text: resolvePronoun(dated, [lead, ...earlier]),
    ...(owner && { owner }),
    ...(due && { due }),
    ...amountOf(task ?? text, 'action'),
  };
}

/** Words a tidied sentence as a fact of one kind, and fills its slots. */
export function describe(kind: FactKind, text: string, setting: Setting): Description {
  if (kind === 'action') return describeAction(text, setting);
  if (kind === 'question') return { kind, text: resolvePronoun(questionText(text), setting.earlier) };
  const due = kind === 'date' || kind === 'decision' ? findDue(text, setting.day)?.day : undefined;
  const worded = resolvePronoun(
    kind === 'decision' ? decisionText(text) : statementText(text),
    setting.earlier,
  );
  return { kind, text: statementText(worded), ...(due && { due }), ...amountOf(text, kind) };
}

/** The text without its dates, so that two days for one event still compare as one topic. */
export function withoutDates(text: string, day: Day): string {
  return findDates(text, day).reduceRight(
    (rest, { index, text: found }) => rest.slice(0, index) + rest.slice(index + found.length),
    text,
  );
}
