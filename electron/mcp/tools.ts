import * as z from 'zod';
import { FACT_KINDS, FACT_STATUSES, type Fact } from '../contract/facts';
import type { MeetingSummary } from '../contract/meeting';
import { TEXT_LIMITS } from '../contract/limits';
import { exportable } from '../engine/exports';
import { noteSections } from '../formats/export';
import { searchWords } from '../search/words';
import { readFacts, readOpenActions } from '../store/facts';
import { readLines } from '../store/search';
import type { Store } from '../store/store';
import { pageInput, pageOf, pageOutput } from './page';

const MAX_HITS = 1000;

export interface Tool {
  title: string;
  description: string;
  inputSchema: z.ZodRawShape;
  outputSchema: z.ZodRawShape;
  read(store: Store, input: never): Record<string, unknown>;
}

/** Every tool gives a list, a page at a time, under the name `list`. */
function tool<Input extends z.ZodRawShape, Item extends z.ZodType>(definition: {
  title: string;
  description: string;
  input: Input;
  list: string;
  item: Item;
  all(store: Store, input: z.output<z.ZodObject<Input>>): z.input<Item>[];
}): Tool {
  const { title, description, input, list, item } = definition;
  return {
    title,
    description,
    inputSchema: { ...input, ...pageInput },
    outputSchema: { [list]: z.array(item), ...pageOutput },
    read(store, asked) {
      const { items, ...place } = pageOf(definition.all(store, asked), asked);
      // The schema leaves out the fields that an assistant has no use for.
      return { [list]: items.map((each) => item.parse(each)), ...place };
    },
  };
}

const meeting = z.string().max(100).describe('A meeting’s id, from list_meetings or search_meetings.');
const day = z.iso.date().optional();
const time = z.number().describe('Seconds from the start of the meeting.');
const speaker = z.string().nullable();
const fact = z.object({
  id: z.string(),
  kind: z.enum(FACT_KINDS),
  text: z.string(),
  status: z.enum(FACT_STATUSES),
  supersedes: z.string().optional(),
  owner: z.string().optional(),
  due: z.string().optional(),
  amount: z.number().optional(),
  unit: z.string().optional(),
  evidence: z.array(z.object({ segment: z.string(), quote: z.string(), time: time.optional() })),
});

function known(store: Store, id: string): string {
  if (store.hasMeeting(id)) return id;
  throw new Error(`There is no meeting "${id}". list_meetings gives the ids.`);
}

/** By the clocks of the meeting itself. Swedish dates are ISO dates. */
function dayOf({ startedAt, timeZone }: MeetingSummary): string {
  return new Date(startedAt).toLocaleDateString('sv', { timeZone });
}

export const TOOLS: Record<string, Tool> = {
  list_meetings: tool({
    title: 'List meetings',
    description: 'Lists the user’s meetings, the newest first. The duration is in seconds.',
    input: {
      from: day.describe('The first day, YYYY-MM-DD.'),
      to: day.describe('The last day, YYYY-MM-DD.'),
    },
    list: 'meetings',
    item: z.object({
      id: z.string(),
      title: z.string(),
      startedAt: z.string(),
      timeZone: z.string(),
      duration: z.number(),
      state: z.enum(['recording', 'interrupted', 'finished']),
    }),
    all: (store, { from, to }) =>
      store.listMeetings().filter((each) => (!from || dayOf(each) >= from) && (!to || dayOf(each) <= to)),
  }),
  search_meetings: tool({
    title: 'Search meetings',
    description: `Finds up to ${MAX_HITS} transcript lines and titles that hold every word of the query, the newest meeting first. It matches words and their beginnings, not meaning, so give one or two key words and try synonyms. Words in double quotes must stand in a row. To read around a hit, call read_transcript with a slightly earlier time.`,
    input: { query: z.string().min(1).max(TEXT_LIMITS.search) },
    list: 'hits',
    item: z.object({
      meeting: z.string(),
      title: z.string(),
      startedAt: z.string(),
      segment: z.string().nullable().describe('Null when it is the title that matches.'),
      time,
      speaker,
      text: z.string(),
    }),
    all: (store, { query }) => searchWords(store.database, query, MAX_HITS).hits,
  }),
  read_transcript: tool({
    title: 'Read a transcript',
    description: 'Gives a meeting’s lines in the order spoken. A long transcript comes in pages.',
    input: {
      meeting,
      from: time.optional().describe('Leaves out the lines that start before this second.'),
      to: time.optional().describe('Leaves out the lines that start after this second.'),
    },
    list: 'segments',
    item: z.object({ id: z.string(), time, speaker, text: z.string() }),
    all: (store, { meeting: id, from = 0, to = Infinity }) =>
      readLines(store.database, known(store, id)).filter((line) => line.time >= from && line.time <= to),
  }),
  read_facts: tool({
    title: 'Read a meeting’s facts',
    description:
      'Gives a meeting’s decisions, actions, questions, dates, figures and statements, each with the words that prove it. A superseded fact was changed later in the meeting. Those that the user dismissed are left out unless asked for.',
    input: { meeting, kind: z.enum(FACT_KINDS).optional(), status: z.enum(FACT_STATUSES).optional() },
    list: 'facts',
    item: fact,
    all(store, { meeting: id, kind, status }) {
      const times = new Map(readLines(store.database, known(store, id)).map((line) => [line.id, line.time]));
      const isWanted = (each: Fact): boolean =>
        (!kind || each.kind === kind) && (status ? each.status === status : each.status !== 'dismissed');
      return readFacts(store.database, id)
        .filter(isWanted)
        .map((each) => ({
          ...each,
          evidence: each.evidence.map((quote) => ({ ...quote, time: times.get(quote.segment) })),
        }));
    },
  }),
  read_notes: tool({
    title: 'Read a meeting’s notes',
    description:
      'Gives the lines of a meeting’s summary, if it has one, and of the notes that the user typed.',
    input: { meeting },
    list: 'notes',
    item: z.object({ section: z.string(), text: z.string() }),
    all: (store, { meeting: id }) =>
      noteSections({ ...exportable(store, known(store, id)), facts: [] }).flatMap(({ heading, lines }) =>
        lines.map((text) => ({ section: heading, text })),
      ),
  }),
  list_open_actions: tool({
    title: 'List open actions',
    description: 'Lists the actions of all meetings that are not done yet, the earliest deadline first.',
    input: {},
    list: 'actions',
    item: z.object({ meeting: z.object({ id: z.string(), title: z.string(), startedAt: z.string() }), fact }),
    all: (store) => readOpenActions(store.database),
  }),
};
