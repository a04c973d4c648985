import type { CommandParams } from '../contract/commands';
import type { Fact } from '../contract/facts';
import type { Meeting } from '../contract/meeting';
import type { FactBook } from './book';
import { describe } from './describe';
import { checkEvidence } from './evidence';
import { factId } from './instant/ledger';
import { dayOf } from './slots/calendar';
import { tidy } from './wording';

export function editFact(book: FactBook, { id, changes }: CommandParams<'editFact'>): Fact {
  const stored = book.get(id);
  if (!stored)
    throw new Error('That fact is no longer in the meeting. Open the meeting again to see its facts.');
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  const fields = Object.entries({ ...stored, ...Object.fromEntries(given), edited: true });
  const fact = book.put(Object.fromEntries(fields.filter(([, value]) => value !== null)) as unknown as Fact);
  if (!fact) throw new Error('The transcript of this meeting is changing. Try again when it is finished.');
  return fact;
}

export function addFact(book: FactBook, meeting: Meeting, params: CommandParams<'addFact'>): Fact {
  const evidence = checkEvidence(params, book.textOf)?.evidence;
  if (!evidence)
    throw new Error('The selected words are not in the transcript. Select words of a finished line.');
  const at = meeting.segments.findIndex(({ id }) => id === evidence[0]!.segment);
  const { start, speaker } = meeting.segments[at]!;
  const selected = evidence.map(({ quote }) => quote).join(' ');
  const description = describe(params.kind, tidy(selected) || selected, {
    day: dayOf(meeting, start),
    speaker,
    speakers: new Set(meeting.segments.flatMap((segment) => segment.speaker ?? [])),
    earlier: meeting.segments
      .slice(Math.max(0, at - 2), at)
      .map(({ text }) => tidy(text))
      .reverse(),
    isRequest: selected.endsWith('?'),
  });
  const id = `${factId(params.kind, evidence[0]!)}-user`;
  const existing = book.get(id);
  return book.put({
    id,
    ...description,
    confidence: 1,
    source: 'user',
    ...existing,
    evidence,
    status: 'open',
  })!;
}
