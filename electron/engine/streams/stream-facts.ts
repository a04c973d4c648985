import type { Segment } from '../../contract/meeting';
import type { RecognitionEvent } from '../../contract/streams';
import type { MeetingFacts } from '../../facts/service';
import { readSegment } from '../../store/segments';
import { LineOrder } from '../line-order';
import type { UnsavedLibrary } from './unsaved-library';

/** A line's id starts with its channel. */
const channelOf = (line: string): number => parseInt(line);

/** Finds the facts in a stream's lines. All its channels are one conversation, which is kept in memory. */
export class StreamFacts {
  private readonly order = new LineOrder<number>();
  private readonly meeting: string;
  private readonly facts: MeetingFacts;
  private finishing: Promise<void> | undefined;

  constructor(
    private readonly library: UnsavedLibrary,
    emit: (event: RecognitionEvent) => void,
  ) {
    const summary = library.store.createMeeting({ title: 'Stream' });
    this.meeting = summary.id;
    library.listeners.set(summary.id, (event) => {
      if (event.type === 'warning') emit({ type: 'error', channel: null, message: event.message });
      if (event.type === 'fact')
        emit({ type: 'fact', channel: channelOf(event.fact.evidence[0]!.segment), fact: event.fact });
    });
    this.facts = library.facts.open(summary);
  }

  add(line: Segment): void {
    this.library.store.saveSegment(this.meeting, line);
    this.order.add({ ...line, channel: channelOf(line.id) })();
  }

  /** `settled` is, for each channel, the second before which all its lines are final. */
  advance(settled: [number, number][]): void {
    for (const id of this.order.take(settled))
      this.facts.add(readSegment(this.library.store.database, this.meeting, id)!);
  }

  /** Resolves when the last fact is out, and the conversation is forgotten. */
  finish(): Promise<void> {
    return (this.finishing ??= this.facts.finish().then(() => this.library.forget(this.meeting)));
  }
}
