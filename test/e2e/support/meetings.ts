import type { Fact } from '../../../electron/contract/facts';
import type { Segment } from '../../../electron/contract/meeting';
import { openStore, type Store } from '../../../electron/store/store';

const LINE_SECONDS = 5;

export function withStore<Result>(home: string, work: (store: Store) => Result): Result {
  const store = openStore(home);
  try {
    return work(store);
  } finally {
    store.close();
  }
}

export const onlyMeeting = (home: string) =>
  withStore(home, (store) => store.getMeeting(store.listMeetings()[0]!.id));

export type FactDraft = Partial<Fact> & Pick<Fact, 'id' | 'kind' | 'text'> & { line: number; quote: string };

/** Stores a finished meeting with a line every five seconds, and returns its id. */
export function storeMeeting(
  home: string,
  draft: { title: string; lines: string[]; facts?: FactDraft[]; language?: string; startedAt?: string },
): string {
  const { title, startedAt, lines, facts = [], language = 'en' } = draft;
  return withStore(home, (store) => {
    const { id } = store.createMeeting({ title, startedAt });
    const segments = lines.map((text, index): Segment => {
      const start = index * LINE_SECONDS;
      const origin = { channel: 'microphone', speaker: null, model: null, language } as const;
      const words = text.split(' ').map((word, at, { length }) => {
        const timeOf = (count: number) => start + ((LINE_SECONDS - 1) * count) / length;
        return { text: word, start: timeOf(at), end: timeOf(at + 1) };
      });
      return { ...origin, id: `line-${index}`, start, end: start + LINE_SECONDS - 1, text, words };
    });
    store.database.transaction(() => {
      store.replaceSegments(id, segments);
      for (const { line, quote, ...fact } of facts) {
        const evidence = [{ segment: `line-${line}`, quote }];
        store.saveFact(id, { status: 'open', confidence: 0.9, source: 'instant', evidence, ...fact });
      }
    });
    return store.finishMeeting(id, lines.length * LINE_SECONDS * 16_000).id;
  });
}

export const PLANNING = {
  title: 'Spring catalogue planning',
  lines: [
    'Right, the printer got back to us about the spring catalogue.',
    'We agreed to print it on recycled paper this time.',
    'The quote came in at 8,400 euros for five thousand copies.',
    'Imani will send the proofs to the printer by Tuesday.',
    'Do we still need a French edition?',
    'Hold on, the photographs will not be ready by then.',
    'Actually, Imani will send the proofs on Thursday instead.',
    'And somebody ought to water the plants in the lobby.',
  ],
  facts: [
    {
      id: 'paper',
      kind: 'decision',
      text: 'Print the catalogue on recycled paper',
      line: 1,
      quote: 'print it on recycled paper',
    },
    {
      id: 'quote',
      kind: 'figure',
      text: 'The quote for five thousand copies',
      amount: 8400,
      unit: 'EUR',
      line: 2,
      quote: '8,400 euros',
    },
    {
      id: 'tuesday',
      kind: 'action',
      text: 'Send the proofs to the printer',
      owner: 'Imani',
      due: '2031-03-11',
      status: 'superseded',
      line: 3,
      quote: 'Imani will send the proofs to the printer by Tuesday',
    },
    {
      id: 'french',
      kind: 'question',
      text: 'Do we still need a French edition?',
      line: 4,
      quote: 'Do we still need a French edition?',
    },
    {
      id: 'thursday',
      kind: 'action',
      text: 'Send the proofs',
      owner: 'Imani',
      due: '2031-03-13',
      supersedes: 'tuesday',
      line: 6,
      quote: 'Imani will send the proofs on Thursday',
    },
  ] satisfies FactDraft[],
};
