import type { Question } from '../contract/answer';
import { messageOf } from '../contract/errors';
import { dayOf } from '../facts/slots/calendar';
import type { MeaningIndex } from '../search/meaning-index';
import { readOpenActions } from '../store/facts';
import type { Store } from '../store/store';
import { likelyMeetings } from './likely-meetings';
import { listReply } from './lists';
import type { Passage } from './passages';
import { afterQuestion, readQuestion, type Query } from './question';
import { rank, type Meanings } from './rank';
import { Readings } from './readings';
import { answers, notSaid, replyFrom, spokenDay, type Reply } from './reply';
import { unsaidTerms } from './stand-ins';

/** What a conversation remembers of its last turn. */
export interface Memory {
  query?: Query;
  passage?: Passage;
  caughtUpTo?: number;
}

export interface InstantAnswer {
  reply: Reply;
  /** What a language model is shown, the likeliest first. */
  passages: Passage[];
  warning?: string;
}

/** How long a question waits for a meeting that was never embedded. */
const PATIENCE_MS = 1000;
const MIN_CLOSENESS = 0.3;
const TERMS_EMBEDDED = 3;
/** Of two meetings that both answer, the later one has the current word. */
const NEWEST_BONUS = 0.15;

/** Answers with no language model, from the facts and the transcript. */
export class InstantAnswerer {
  private readonly readings: Readings;

  constructor(
    private readonly store: Store,
    private readonly index: MeaningIndex,
  ) {
    this.readings = new Readings(store.database);
  }

  async warm(meeting: string): Promise<void> {
    await this.index.catchUp(meeting);
    // A rehearsal reads the lines, and has the code compiled before someone waits for it.
    await this.answer({ text: 'When will we send the report?', meeting }, {});
  }

  async answer({ text, meeting }: Question, memory: Memory): Promise<InstantAnswer> {
    const library = meeting === null;
    const summary = library ? undefined : this.store.getSummary(meeting);
    const meanings: Meanings = { terms: new Map() };
    let warning: string | undefined;
    const embedding = async (work: () => Promise<void>): Promise<void> => {
      if (warning) return;
      await work().catch((error: unknown) => {
        warning = `The sentence model is not available, so this answer goes by words alone. ${messageOf(error)}`;
      });
    };
    const understand = (people: string[]): Query => {
      const query = readQuestion(text, people);
      const { query: before, passage } = memory;
      return before
        ? afterQuestion(
            query,
            before,
            passage?.fact?.owner ?? passage?.sentences[0]?.line.speaker ?? undefined,
          )
        : query;
    };

    const actions = library ? readOpenActions(this.store.database) : [];
    const rough = understand([...new Set(actions.flatMap(({ fact }) => fact.owner ?? []))]);
    const carried = rough.terms
      .filter(({ word }) => !text.toLowerCase().includes(word))
      .map(({ word }) => word);
    await embedding(async () => {
      if (summary) await this.index.catchUpWithin(summary.id, PATIENCE_MS);
      [meanings.question] = await this.index.embed([[text, ...carried].join(' ')]);
    });
    const today = dayOf(
      summary ?? {
        startedAt: new Date().toISOString(),
        timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
      },
    );
    const near =
      library && meanings.question && !rough.listing
        ? await this.index.nearest(meanings.question, MIN_CLOSENESS)
        : [];
    const { meetings, total } = summary
      ? { meetings: [summary], total: undefined }
      : likelyMeetings(this.store.database, rough, { actions, near, today });
    const readings = meetings
      .map((one) => this.readings.of(one))
      .filter(({ sentences }) => sentences.length > 0);
    if (readings.length === 0) return { reply: notSaid(library), passages: [], warning };
    const query = understand(readings.flatMap(({ people }) => people));

    let reply: Reply, passages: Passage[];
    if (query.listing) {
      const live = this.store.getSummary(readings[0]!.meeting.id).state === 'recording';
      reply = listReply(query, readings, { ...memory, live, today, total });
      passages = reply.passages;
      if (query.listing === 'missed') memory.caughtUpTo = readings[0]!.sentences.at(-1)!.line.time;
    } else {
      const unsaid = unsaidTerms(query, readings).slice(0, TERMS_EMBEDDED);
      await embedding(async () => {
        const vectors = unsaid.length > 0 ? await this.index.embed(unsaid.map(({ word }) => word)) : [];
        for (const [at, { stem }] of unsaid.entries()) meanings.terms.set(stem, vectors[at]!);
      });
      const byMeeting = readings.map((reading) =>
        rank(query, reading, meanings, query.followsUp ? memory.passage : undefined),
      );
      const newest = byMeeting.find((entries) => entries.some((entry) => answers(entry, query)));
      for (const entry of newest ?? []) entry.score += NEWEST_BONUS;
      const ranked = byMeeting.flat().sort((a, b) => b.score - a.score);
      reply = replyFrom(query, ranked, readings, library);
      passages = [...new Set([...reply.passages, ...ranked.map(({ passage }) => passage)])];
    }
    Object.assign(memory, { query, passage: reply.passages[0] });
    return { reply: library ? withSource(reply) : reply, passages, warning };
  }
}

function withSource(reply: Reply): Reply {
  const meetings = new Set(reply.passages.map(({ meeting }) => meeting));
  const [meeting] = meetings;
  if (!meeting) return reply;
  const source =
    meetings.size > 1 ? `${meetings.size} meetings` : `“${meeting.title}”, on ${spokenDay(dayOf(meeting))}`;
  return { ...reply, text: `${reply.text} That is from ${source}.` };
}
