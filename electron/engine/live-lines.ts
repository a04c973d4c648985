import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../contract/errors';
import type { Channel, MeetingSummary, Segment } from '../contract/meeting';
import type { MeetingFacts } from '../facts/service';
import { withoutEcho } from '../speakers/doubles';
import { readSegment } from '../store/segments';
import type { EngineContext, Library } from './context';
import { LineOrder } from './line-order';
import { MeetingSpeakers } from './speakers';

/** The longest that a line's facts, and Stop, wait for the speaker model. */
const PATIENCE_MS = { line: 1500, stop: 10_000 };
/** The far side's lines that are kept for the guard against echo. A backlog is on both channels alike. */
const FAR_LINES = 50;

function within(ms: number, work: Promise<void>): Promise<void> {
  const timer = new AbortController();
  return Promise.race([work, sleep(ms, undefined, { signal: timer.signal })]).finally(() => timer.abort());
}

/** What follows the storing of a live line: its speaker, the guard against echo, and its turn with the facts. */
export class LiveLines implements MeetingFacts {
  private readonly meeting: string;
  private readonly facts: MeetingFacts;
  private readonly speakers: MeetingSpeakers;
  private readonly order = new LineOrder();
  private readonly lastSpeaker = new Map<Channel, { id: string; speaker: string | null }>();
  private far: Segment[] = [];
  private hearing: Promise<void> = Promise.resolve();
  private hasEnded = false;

  /** `settled` gives, for each channel, the second before which all its lines are final. */
  constructor(
    private readonly context: EngineContext,
    private readonly library: Library,
    summary: MeetingSummary,
    private readonly settled: () => [Channel, number][],
  ) {
    this.meeting = summary.id;
    this.facts = library.facts.open(summary);
    this.speakers = new MeetingSpeakers(context, library.store, summary.id);
  }

  /** With the speaker that can be told before its voice is heard. The interims of one line share a guess. */
  named(line: Segment, isFinal: boolean): Segment {
    let last = this.lastSpeaker.get(line.channel);
    if (isFinal || last?.id !== line.id) last = { id: line.id, speaker: this.speakers.guess(line) };
    this.lastSpeaker.set(line.channel, last);
    return { ...line, speaker: last.speaker };
  }

  add(line: Segment): void {
    if (line.channel === 'system') this.far = [...this.far, line].slice(-FAR_LINES);
    const ready = this.order.add(line);
    const go = (): void => {
      ready();
      this.advance();
    };
    if (!this.speakers.canHear) return go();
    this.hearing = this.speakers.hear(line).then(() => this.relabel(line));
    void within(PATIENCE_MS.line, this.hearing).then(go);
  }

  /** Passes on the lines whose turn has come. */
  advance(): void {
    try {
      this.pass(this.order.take(this.settled()));
    } catch (error) {
      this.warn(error);
    }
  }

  /** Brings the earlier lines' speakers up to date, for example when the meeting has become a call. */
  relabel(heard?: Segment): void {
    if (this.hasEnded) return;
    try {
      const changed = this.announce(heard ? this.speakers.labelAfter(heard) : this.speakers.label());
      const read = changed.filter(({ id }) => !this.order.has(id));
      if (read.length > 0) void this.library.facts.revise(this.meeting, read);
    } catch (error) {
      this.warn(error);
    }
  }

  async finish(): Promise<void> {
    await within(PATIENCE_MS.stop, this.hearing);
    this.hasEnded = true;
    this.speakers.stopHearing();
    let changed: Segment[] = [];
    try {
      this.pass(this.order.takeAll());
      changed = this.announce(this.speakers.refine());
    } catch (error) {
      this.warn(error);
    }
    await this.facts.finish();
    if (changed.length > 0) await this.library.facts.relink(this.meeting);
  }

  private pass(ids: string[]): void {
    const { store } = this.library;
    for (const id of ids) {
      const stored = readSegment(store.database, this.meeting, id);
      if (!stored) continue;
      const line = stored.channel === 'microphone' ? withoutEcho(stored, this.far) : stored;
      if (line !== stored) {
        store.saveSegment(this.meeting, line);
        this.announce([line]);
      }
      if (line.text) this.facts.add(line);
    }
  }

  private announce(lines: Segment[]): Segment[] {
    for (const segment of lines)
      this.context.emit({ type: 'segment', meeting: this.meeting, final: true, segment });
    return lines;
  }

  private warn(error: unknown): void {
    this.context.emit({
      type: 'warning',
      meeting: this.meeting,
      message: `Some speakers or facts may be missing. ${messageOf(error)}`,
    });
  }
}
