import { messageOf } from '../contract/errors';
import type { Fact } from '../contract/facts';
import type { Segment } from '../contract/meeting';
import { FactBook } from '../facts/book';
import { readFactsQuoting } from '../store/facts';
import { readSegment } from '../store/segments';
import type { EngineContext, Library, Tracker } from './context';
import type { Handlers } from './handlers';
import { correctLine, newTerms } from './line-correction';
import { UNDO_MS } from './upkeep';

export function lineHandlers(
  context: EngineContext,
  library: () => Library,
  tracked: Tracker,
): Pick<Handlers, 'editSegment' | 'restoreSegment'> {
  const removed = new Map<string, { segment: Segment; facts: Fact[] }>();

  /** The answer does not wait for the facts, which in a long meeting take some seconds. */
  function replace(meeting: string, segment: Segment): void {
    library().store.saveSegment(meeting, segment);
    context.emit({ type: 'segment', meeting, final: true, segment });
    tracked(library().facts.revise(meeting, [segment])).catch((error: unknown) => {
      context.emit({
        type: 'warning',
        meeting,
        message: `The facts did not follow the line. ${messageOf(error)}`,
      });
    });
  }

  return {
    editSegment({ meeting, id, text }) {
      const { store } = library();
      const before = readSegment(store.database, store.getSummary(meeting).id, id);
      if (!before) throw new Error('That line is no longer in the transcript. Open the meeting again.');
      const segment = correctLine(before, text);
      if (segment.text === before.text) return { segment: before, terms: [] };
      if (!segment.text) {
        removed.set(`${meeting} ${id}`, {
          segment: before,
          facts: readFactsQuoting(store.database, meeting, id),
        });
        setTimeout(() => removed.delete(`${meeting} ${id}`), UNDO_MS).unref();
      }
      replace(meeting, segment);
      return { segment, terms: newTerms(before.text, segment.text, context.settings().vocabulary) };
    },
    restoreSegment({ meeting, id }) {
      const { store } = library();
      const kept = removed.get(`${store.getSummary(meeting).id} ${id}`);
      if (!kept) throw new Error('That line can no longer be brought back.');
      replace(meeting, kept.segment);
      const book = new FactBook(store, meeting, (event) => context.emit(event));
      for (const fact of kept.facts) book.put(fact);
    },
  };
}
