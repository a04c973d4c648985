import type { Fact, FactKind } from '../contract/facts';
import { stands, weightOf } from '../facts/notes';
import { addDays } from '../facts/slots/calendar';
import { findDates } from '../facts/slots/dates';
import { withDigits } from '../facts/slots/numbers';
import type { Passage, Reading } from './passages';
import type { Query } from './question';
import { sentenceOf, type Reply } from './reply';

/** More than this is too much to take in by ear. */
export const SPOKEN = 6;
const SUMMARY_LINES = 5;
const MISSED_MINUTES = 5;
const NOUNS: Record<Exclude<FactKind, 'statement'>, string> = {
  decision: 'decision',
  action: 'open action',
  question: 'open question',
  date: 'date',
  figure: 'figure',
};

export interface ListSetting {
  /** Days such as "Friday" count from here. */
  today: string;
  live: boolean;
  /** How long the list is in the whole library, of which only some meetings were read. */
  total?: number;
  /** Where the last "what did I miss?" of this conversation ended, in seconds. */
  caughtUpTo?: number;
}

const none = (text: string): Reply => ({ text, found: false, sure: true, passages: [] });
const timeOf = ({ sentences }: Passage): number => sentences.at(-1)!.line.time;
const isStanding = ({ fact }: Passage): boolean => fact !== undefined && stands(fact);

function told(opening: string, passages: Passage[], closing = ''): Reply {
  const text = [opening, ...passages.map(sentenceOf), closing].filter(Boolean).join(' ');
  return { text, found: true, sure: true, passages };
}

/** The weightiest, in their own order. Without facts, the sentences that say the most. */
function chief(passages: Passage[], count: number): Passage[] {
  const weight = (passage: Passage): number =>
    isStanding(passage) ? 100 + weightOf(passage.fact!) : passage.sentences[0]!.topicCount;
  const facts = passages.filter(isStanding);
  // A line that was just said may not have its fact yet, so a thin one is better than none.
  const least = passages.some((passage) => weight(passage) >= 2) ? 2 : 1;
  const pool = facts.length >= 2 ? facts : passages.filter((passage) => weight(passage) >= least);
  const kept = new Set(pool.toSorted((a, b) => weight(b) - weight(a)).slice(0, count));
  return passages.filter((passage) => kept.has(passage));
}

/** The days that a question names, as a test of a deadline. */
function dueFilter({ text }: Query, today: string): ((due?: string) => boolean) | undefined {
  if (/\boverdue\b/i.test(text)) return (due) => due !== undefined && due < today;
  const [named] = /\b(?:meeting|call)\b/i.test(text) ? [] : findDates(withDigits(text), today);
  if (!named) return /\bdue\b/i.test(text) ? (due) => due !== undefined : undefined;
  const isWeek = /week\b/i.test(named.text);
  const from = /\b(?:by|before|until)\b/i.test(text) ? '' : isWeek ? addDays(named.day, -4) : named.day;
  return (due) => due !== undefined && due >= from && due <= addDays(named.day, isWeek ? 2 : 0);
}

/** Which open actions a question is about. */
export function actionFilter(query: Query, today: string): (fact: Fact) => boolean {
  const isDue = dueFilter(query, today);
  return ({ owner, due }) => (!query.person || owner === query.person) && isDue?.(due) !== false;
}

function factList(
  kind: keyof typeof NOUNS,
  query: Query,
  passages: Passage[],
  { today, total }: ListSetting,
): Reply {
  const isDue = kind === 'action' || kind === 'date' ? dueFilter(query, today) : undefined;
  const all = passages.filter(({ fact, sentences }) => {
    if (fact?.status !== 'open' || isDue?.(fact.due) === false) return false;
    if (query.person && (kind === 'action' ? fact.owner : sentences[0]!.line.speaker) !== query.person)
      return false;
    return kind === 'date' ? fact.due !== undefined : fact.kind === kind;
  });
  const whose = query.person
    ? ` ${kind === 'action' ? 'for' : 'from'} ${query.person === 'You' ? 'you' : query.person}`
    : '';
  if (all.length === 0) return none(`I found no ${NOUNS[kind]}s${whose}${isDue ? ' due then' : ''}.`);
  const count = total ?? all.length;
  if (count === 1) return told(kind === 'question' ? 'One question is open.' : '', all);
  const shown = count <= SPOKEN + 2 ? all : chief(all, SPOKEN);
  const rest = count - shown.length;
  return told(`There are ${count} ${NOUNS[kind]}s${whose}.`, shown, rest > 0 ? `And ${rest} more.` : '');
}

function missed(query: Query, passages: Passage[], { live, caughtUpTo }: ListSetting): Reply {
  const named = /(\d+) minutes?/.exec(withDigits(query.text))?.[1];
  if (!named && !live && !/\bminutes\b/.test(query.text)) return summary(passages);
  const minutes = Number(named ?? MISSED_MINUTES);
  const since = named ? undefined : caughtUpTo;
  const from = since ?? Math.max(...passages.map(timeOf)) - minutes * 60;
  const recent = chief(
    passages.filter((passage) => timeOf(passage) > from),
    SUMMARY_LINES,
  );
  const when =
    since === undefined
      ? `in the last ${minutes === 1 ? 'minute' : `${minutes} minutes`}`
      : 'since you last asked';
  return recent.length > 0
    ? told(`${when.charAt(0).toUpperCase()}${when.slice(1)}:`, recent)
    : none(`Nothing of note was said ${when}.`);
}

function summary(passages: Passage[]): Reply {
  const lines = chief(passages, SUMMARY_LINES);
  return lines.length > 0 ? told('', lines) : none('Nothing of note was said.');
}

function speakers(passages: Passage[]): Reply {
  const firsts = new Map(
    passages.toReversed().map((passage) => [passage.sentences[0]!.line.speaker, passage]),
  );
  const heard = passages.filter(
    (passage) =>
      passage.sentences[0]!.line.speaker && firsts.get(passage.sentences[0]!.line.speaker) === passage,
  );
  if (heard.length === 0) return none('The transcript does not name its speakers.');
  const names = new Intl.ListFormat('en-GB').format(
    heard.map(({ sentences }) => sentences[0]!.line.speaker!),
  );
  return { text: `${names} spoke.`, found: true, sure: true, passages: heard };
}

/** Answers a question that asks for a list, and names no topic. `readings` has the newest meeting first. */
export function listReply(query: Query, readings: Reading[], setting: ListSetting): Reply {
  const { listing = 'summary', person } = query;
  if (Object.hasOwn(NOUNS, listing))
    return factList(
      listing as keyof typeof NOUNS,
      query,
      readings.flatMap(({ passages }) => passages),
      setting,
    );
  const all = readings[0]!.passages;
  if (listing === 'people') return speakers(all);
  if (listing === 'missed') return missed(query, all, setting);
  const passages = all.filter(({ sentences }) => !person || sentences[0]!.line.speaker === person);
  if (listing === 'summary') return summary(passages);
  const last = passages.findLast(({ sentences }) => sentences[0]!.topicCount > 0);
  return last ? told('', [last]) : none('Nothing has been said yet.');
}
