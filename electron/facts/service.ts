import type { CommandParams, CommandResults } from '../contract/commands';
import type { EngineEvent } from '../contract/events';
import type { factCommandSchemas } from '../contract/fact-commands';
import type { MeetingSummary, Segment } from '../contract/meeting';
import type { Settings } from '../contract/settings';
import { LanguageModelHost } from '../llm/host';
import { deleteNotes, readEvidenceSeconds, readNotes, readOpenActions } from '../store/facts';
import type { Store } from '../store/store';
import type { WorkerLauncher } from '../workers/launcher';
import { FactBook, isUsers } from './book';
import { InstantClient } from './instant/client';
import { InstantPass } from './instant/pass';
import { LineBook } from './line-book';
import { findAgain, followLine } from './relink';
import { Review } from './review/reviewer';
import { currentNotes } from './review/summary';
import { addFact, editFact } from './user-facts';

/** A language model's fact whose words changed more than this is dropped. A user's never is. */
const MIN_RELINK_LIKENESS = 0.6;
/** A long meeting takes a minute to read again, so a corrected line is first read with just this much around it. */
const NEARBY_LINES = { before: 40, after: 5 };

export interface FactsServiceOptions {
  launch: WorkerLauncher;
  store: Store;
  settings: () => Settings;
  emit: (event: EngineEvent) => void;
}

export interface MeetingFacts {
  /** Takes a final segment that is already stored. It returns at once and never throws. */
  add(segment: Segment): void;
  /** Resolves when the instant facts are stored. It never rejects: trouble arrives as a `warning` event. */
  finish(): Promise<void>;
}

export type FactHandlers = {
  [Name in keyof typeof factCommandSchemas]: (params: CommandParams<Name>) => Promise<CommandResults[Name]>;
};

export interface FactsService {
  /** Carries on from the segments and facts that the meeting already has. */
  open(meeting: MeetingSummary): MeetingFacts;
  /** Downloads and loads the sentence model ahead of need. It never rejects. */
  warm(): Promise<void>;
  /** After a meeting's segments were replaced: finds the facts again, and moves users' facts to the new words. */
  relink(meetingId: string): Promise<void>;
  /** After some stored lines changed their words or speaker, also in a live meeting. Trouble arrives as a `warning`. */
  revise(meetingId: string, segments: Segment[]): Promise<void>;
  /** Sentence embeddings of length 1. Send a few dozen texts a call, so that live facts do not wait. */
  embed(texts: string[]): Promise<Float32Array[]>;
  /** Answers share it, so that one model is loaded. */
  languageModel: LanguageModelHost;
  handlers: FactHandlers;
  close(): void;
}

export function createFactsService({ launch, store, settings, emit }: FactsServiceOptions): FactsService {
  const instant = new InstantClient(launch, emit);
  const languageModel = new LanguageModelHost(launch, () => settings().languageModel, emit);
  const bookOf = (id: string): FactBook => new FactBook(store, store.getSummary(id).id, emit);
  /** The pass that is reading each meeting now. A second one beside it would undo its work. */
  const passes = new Map<string, InstantPass>();

  function startPass(meeting: MeetingSummary): InstantPass {
    const pass = new InstantPass(instant, bookOf(meeting.id), meeting, store.getMeeting(meeting.id).segments);
    passes.set(meeting.id, pass);
    return pass;
  }

  async function finishPass(id: string, pass: InstantPass): Promise<void> {
    await pass.finish();
    if (passes.get(id) === pass) passes.delete(id);
  }

  /** Undefined when the whole meeting is read about as soon. */
  function readNearby(id: string, line: Segment): Promise<void> | undefined {
    const meeting = store.getMeeting(id);
    const at = meeting.segments.findIndex((segment) => segment.id === line.id);
    if (at < 0 || meeting.segments.length < 2 * NEARBY_LINES.before) return undefined;
    const around = meeting.segments.slice(Math.max(0, at - NEARBY_LINES.before), at + 1 + NEARBY_LINES.after);
    return new InstantPass(instant, new LineBook(store, id, emit, line.id), meeting, around).finish();
  }

  async function revise(id: string, segments: Segment[]): Promise<void> {
    const book = bookOf(id);
    const reading = passes.get(id);
    for (const segment of segments) {
      followLine(book, segment);
      reading?.add(segment);
    }
    const nearby = segments.length === 1 && segments[0]!.edited ? readNearby(id, segments[0]!) : undefined;
    if (nearby) await nearby;
    if (reading || passes.has(id) || !store.hasMeeting(id)) return;
    const whole = finishPass(id, startPass(store.getSummary(id)));
    if (!nearby) await whole;
  }

  async function relink(id: string): Promise<void> {
    const meeting = store.getMeeting(id);
    const book = bookOf(id);
    for (const fact of meeting.facts.filter((other) => isUsers(other) || other.source === 'llm')) {
      const seconds = readEvidenceSeconds(store.database, id, fact.id);
      const found = fact.evidence.flatMap(
        ({ quote }, at) => findAgain(quote, seconds[at]!, meeting.segments) ?? [],
      );
      const close = found.filter(({ likeness }) => likeness >= MIN_RELINK_LIKENESS);
      const evidence = (close.length > 0 || !isUsers(fact) ? close : found).map((match) => match.evidence);
      if (!book.put({ ...fact, evidence }) && !isUsers(fact)) book.remove(fact);
    }
    deleteNotes(store.database, id);
    await finishPass(id, startPass(meeting));
  }

  function open(meeting: MeetingSummary): MeetingFacts {
    const pass = startPass(meeting);
    const review = new Review(languageModel, store, meeting, emit);
    return {
      add(segment) {
        pass.add(segment);
        // A file is transcribed far faster than a language model reads. It is reviewed when the user asks.
        if (segment.channel !== 'file') review.add(segment);
      },
      async finish() {
        await finishPass(meeting.id, pass);
        review.finish();
      },
    };
  }

  return {
    open,
    warm: () => instant.prepare().then(() => {}),
    relink,
    revise,
    embed: (texts) => instant.embed(texts),
    languageModel,
    handlers: {
      editFact: async (params) => editFact(bookOf(params.meeting), params),
      addFact: async (params) => addFact(bookOf(params.meeting), store.getMeeting(params.meeting), params),
      listOpenActions: async () => readOpenActions(store.database),
      getNotes: async ({ id }) => currentNotes(store.getMeeting(id), readNotes(store.database, id)),
      getLanguageModelState: async () => languageModel.state,
      prepareLanguageModel: () => languageModel.prepare(),
      async reviewMeeting({ id }) {
        const meeting = store.getMeeting(id);
        await new Review(languageModel, store, meeting, emit).readAll(meeting.segments);
      },
      cancelReview: async () => languageModel.cancel(),
    },
    close() {
      instant.close();
      languageModel.close();
    },
  };
}
