import { messageOf } from '../../contract/errors';
import type { Fact } from '../../contract/facts';
import type { MeetingSummary, Segment } from '../../contract/meeting';
import type { FactBook } from '../book';
import type { InstantClient, SentenceModel } from './client';
import type { Turn } from './said';

/** Small enough that a live meeting's turn never waits long behind a stored meeting's. */
const TURNS_A_CALL = 16;
const MAX_RESTARTS = 3;

let passes = 0;

/**
 * Feeds one meeting to the facts worker. Whenever the worker's context is lost or the past changes, the meeting
 * is read again from its start, and only what differs from the stored facts is published.
 */
export class InstantPass {
  private readonly id = ++passes;
  private readonly turns: Turn[] = [];
  private readonly positions = new Map<string, number>();
  private readonly model: Promise<SentenceModel>;
  private sent = 0;
  /** The facts found so far, while reading again. */
  private reread: Map<string, Fact> | undefined;
  private stale = false;
  private restarts = 0;
  private furthest = 0;
  private working: Promise<void> | undefined;
  private warned = false;

  constructor(
    private readonly client: InstantClient,
    private readonly book: FactBook,
    private readonly meeting: MeetingSummary,
    stored: Segment[],
  ) {
    this.model = client.prepare();
    for (const segment of stored) this.add(segment);
    this.stale = book.hasFacts();
    this.working ??= this.stale ? this.work() : undefined;
  }

  add({ id, channel, speaker, start, end, text, language }: Segment): void {
    const turn = { id, channel, speaker, start, end, text, language };
    const at = this.positions.get(id) ?? this.turns.length;
    const old = this.turns[at];
    if (old ? old.text === text && old.speaker === speaker : !text) return;
    this.stale ||= old !== undefined;
    this.positions.set(id, at);
    this.turns[at] = turn;
    this.working ??= this.work();
  }

  /** Resolves when every fact of the segments so far is stored. It never rejects. */
  async finish(): Promise<void> {
    await this.working;
    this.client.forget(this.id);
  }

  private async work(): Promise<void> {
    const model = await this.model;
    if (model.folder === null)
      this.warn(
        `Facts are found by keywords alone, so expect mistakes: the sentence model is not ready. ${model.reason}`,
      );
    while (!this.client.closed && (this.stale || this.reread || this.sent < this.turns.length)) {
      try {
        await this.step(model.folder);
      } catch (error) {
        this.warn(`Some facts may be missing. ${messageOf(error)} The transcript is not affected.`);
        this.stale = false;
        this.reread = undefined;
        break;
      }
    }
    this.working = undefined;
  }

  private async step(modelFolder: string | null): Promise<void> {
    if (this.stale) [this.stale, this.sent, this.reread] = [false, 0, new Map()];
    const turns = this.turns.slice(this.sent, this.sent + TURNS_A_CALL);
    const { startedAt, timeZone } = this.meeting;
    const changes = await this.client.read({
      pass: this.id,
      meeting: { startedAt, timeZone },
      modelFolder,
      from: this.sent,
      turns,
    });
    await this.book.whenWritable();
    if (!changes) {
      if (++this.restarts > MAX_RESTARTS) throw new Error('The facts worker keeps stopping.');
      this.stale = true;
      return;
    }
    this.sent += turns.length;
    if (this.sent > this.furthest) [this.furthest, this.restarts] = [this.sent, 0];
    if (!this.reread) return this.book.applyInstant(changes);
    for (const fact of changes.facts) this.reread.set(fact.id, fact);
    for (const id of changes.withdrawn) this.reread.delete(id);
    if (this.sent < this.turns.length) return;
    this.book.replaceInstant([...this.reread.values()]);
    this.reread = undefined;
  }

  private warn(message: string): void {
    if (!this.warned && !this.client.closed) this.book.warn(message);
    this.warned = true;
  }
}
