import type { Answer, AnswerEvent, Question } from '../contract/answer';
import type { FactsService } from '../facts/service';
import { countShared, topicWords } from '../facts/words';
import type { Store } from '../store/store';

export interface Answers {
  /** Nothing is generated while the consumer does not pull. An abort ends the work, and rejects with its reason. */
  ask(question: Question, signal: AbortSignal): AsyncIterable<AnswerEvent>;
  /** Loads the models, and reads the meeting if one is named, ahead of a question. It never rejects. */
  warm(meeting?: string): Promise<void>;
}

export function createAnswers({ store, facts }: { store: Store; facts: FactsService }): Answers {
  function answerOf({ text, meeting }: Question): Answer {
    const asked = topicWords(text);
    const ids = meeting === null ? store.listMeetings().map(({ id }) => id) : [meeting];
    const [best] = ids
      .map((id) => store.getMeeting(id))
      .flatMap((held) =>
        held.facts.map((fact) => ({ held, fact, shared: countShared(asked, topicWords(fact.text)) })),
      )
      .filter(({ fact, shared }) => shared > 0 && (fact.status === 'open' || fact.status === 'done'))
      .sort((a, b) => b.shared - a.shared);
    if (!best) return { answer: 'The meeting does not say.', found: false, evidence: [], source: 'instant' };
    const { id, title, startedAt, segments } = best.held;
    const evidence = best.fact.evidence.map((quote) => {
      const { start = 0, speaker = null } = segments.find((segment) => segment.id === quote.segment) ?? {};
      return { meeting: id, ...quote, title, startedAt, time: start, speaker };
    });
    return { answer: best.fact.text, found: true, evidence, source: 'instant' };
  }

  return {
    async *ask(question, signal) {
      signal.throwIfAborted();
      const answer = answerOf(question);
      yield { type: 'text', text: answer.answer };
      yield { type: 'done', answer };
    },
    warm: () => facts.warm(),
  };
}
