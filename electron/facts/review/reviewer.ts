import { messageOf } from '../../contract/errors';
import type { EngineEvent } from '../../contract/events';
import type { MeetingSummary, Segment } from '../../contract/meeting';
import type { Ask, LanguageModelHost } from '../../llm/host';
import { writeNotes } from '../../store/facts';
import type { Store } from '../../store/store';
import { FactBook } from '../book';
import type { Turn } from '../instant/said';
import { writeSummary } from './summary';
import { reviewWindow, RollingWindows } from './window';

/** A model that cannot keep to the schema this many times running is given up on. */
const MAX_BAD_REPLIES = 3;
const UNUSABLE = 'The language model does not reply in the form asked for. Choose another model in Settings.';

/** The language model's pass over one meeting. It runs behind the instant facts, and nothing waits for it. */
export class Review {
  private readonly book: FactBook;
  private readonly windows = new RollingWindows();
  private replies = { good: 0, badInARow: 0 };
  private heard = false;
  private failure: Error | undefined;

  constructor(
    private readonly host: LanguageModelHost,
    private readonly store: Store,
    private readonly meeting: MeetingSummary,
    private readonly emit: (event: EngineEvent) => void,
  ) {
    this.book = new FactBook(store, meeting.id, emit);
  }

  /** For a meeting in progress: reads each window when it is full. */
  add(segment: Segment): void {
    if (this.failure || this.host.state.status === 'off') return;
    this.heard = true;
    for (const turns of this.windows.add(segment)) this.inBackground((ask) => this.read(ask, turns));
  }

  finish(): void {
    if (this.heard && this.host.state.status !== 'off') this.inBackground((ask) => this.conclude(ask, []));
  }

  /** For a stored meeting. */
  readAll(segments: Segment[]): Promise<void> {
    return this.host.run(this.meeting.id, (ask) =>
      this.conclude(
        ask,
        segments.flatMap((segment) => this.windows.add(segment)),
      ),
    );
  }

  private async read(ask: Ask, turns: Turn[]): Promise<void> {
    if (!this.store.hasMeeting(this.meeting.id)) return;
    const usable = await reviewWindow(ask, this.book, this.meeting, turns);
    this.replies = usable
      ? { good: this.replies.good + 1, badInARow: 0 }
      : { ...this.replies, badInARow: this.replies.badInARow + 1 };
    if (this.replies.badInARow >= MAX_BAD_REPLIES) throw new Error(UNUSABLE);
  }

  private async conclude(ask: Ask, windows: Turn[][]): Promise<void> {
    const { id } = this.meeting;
    for (const turns of [...windows, ...this.windows.flush()]) await this.read(ask, turns);
    if (this.replies.good === 0 && this.replies.badInARow > 0) throw new Error(UNUSABLE);
    const notes = await writeSummary(ask, this.book);
    if (!notes || !this.store.hasMeeting(id)) return;
    writeNotes(this.store.database, id, notes);
    this.emit({ type: 'notes', id });
  }

  /** The first failure ends the review, so that a dead server costs one warning and not one a minute. */
  private inBackground(job: (ask: Ask) => Promise<void>): void {
    if (this.failure) return;
    this.host
      .run(this.meeting.id, (ask) => (this.failure ? Promise.reject(this.failure) : job(ask)))
      .catch((error: unknown) => {
        if (!this.failure) this.book.warn(`${messageOf(error)} The instant facts are not affected.`);
        this.failure ??= new Error(messageOf(error));
      });
  }
}
