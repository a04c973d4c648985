import { untilAborted } from '../contract/abort';
import type { Answer, AnswerEvent, Question } from '../contract/answer';
import { messageOf } from '../contract/errors';
import { TEXT_LIMITS } from '../contract/limits';
import { checkEvidence } from '../facts/evidence';
import type { FactsService } from '../facts/service';
import type { SearchService } from '../search/service';
import { readSegmentText } from '../store/facts';
import type { Store } from '../store/store';
import { GroundedTurn, UngroundedError, type Exchange } from './grounded';
import { InstantAnswerer, type Memory } from './instant';
import { notSaid, quotesOf, type Reply } from './reply';

const CONVERSATIONS_KEPT = 20;

export interface Answers {
  /** Nothing is generated while the consumer does not pull. An abort ends the work, and rejects with its reason. */
  ask(question: Question, signal: AbortSignal): AsyncIterable<AnswerEvent>;
  /** Loads the models, and reads the meeting if one is named, ahead of a question. It never rejects. */
  warm(meeting?: string): Promise<void>;
}

interface Conversation extends Memory {
  history: Exchange[];
}

export interface AnswersOptions {
  store: Store;
  facts: FactsService;
  search: SearchService;
}

export function createAnswers({ store, facts, search }: AnswersOptions): Answers {
  const instant = new InstantAnswerer(store, search.index);
  const { languageModel } = facts;
  const conversations = new Map<string, Conversation>();

  function conversationOf({ conversation, meeting }: Question): Conversation {
    if (conversation === undefined) return { history: [] };
    const key = JSON.stringify([conversation, meeting]);
    const known = conversations.get(key) ?? { history: [] };
    conversations.delete(key);
    conversations.set(key, known);
    if (conversations.size > CONVERSATIONS_KEPT) conversations.delete(conversations.keys().next().value!);
    return known;
  }

  /** Quotes pass the same check as a fact's, against the transcript as it is now. */
  function answerOf({ text, found, passages }: Reply, source: Answer['source'], warning?: string): Answer {
    const all = passages.flatMap((passage) => {
      const { id, title, startedAt } = passage.meeting;
      const lines = [...passage.sentences, ...(passage.asked ? [passage.asked] : [])].map(({ line }) => line);
      return quotesOf(passage).flatMap((claimed) => {
        const [quote] =
          checkEvidence({ evidence: [claimed] }, (segment) => readSegmentText(store.database, id, segment))
            ?.evidence ?? [];
        const line = lines.find((other) => other.id === claimed.segment);
        return quote && line
          ? { meeting: id, ...quote, title, startedAt, time: line.time, speaker: line.speaker }
          : [];
      });
    });
    const evidence = [...new Map(all.map((quote) => [JSON.stringify(quote), quote])).values()];
    return { answer: text, found, evidence, source, ...(warning && { warning }) };
  }

  async function* ask(question: Question, signal: AbortSignal): AsyncGenerator<AnswerEvent> {
    signal.throwIfAborted();
    if (question.text.trim() === '')
      throw new Error('The question is empty. Ask something about the meeting.');
    if (question.text.length > TEXT_LIMITS.question)
      throw new Error(`A question can have ${TEXT_LIMITS.question} characters at most. Ask a shorter one.`);
    search.follow();
    const library = question.meeting === null;
    const conversation = conversationOf(question);
    const {
      reply,
      passages,
      warning: lesser,
    } = await untilAborted(instant.answer(question, conversation), signal);
    let warning = lesser;
    let spoken = '';
    const { status } = languageModel.state;
    const turn = status === 'off' ? undefined : new GroundedTurn(question.text, passages, library);
    if (status === 'downloading')
      warning = 'The language model is still downloading, so this is the instant answer.';
    else if (turn?.hasExcerpts) {
      // What a deleted meeting said is sent to no model again.
      const history = conversation.history.filter(({ meetings }) =>
        meetings.every((id) => store.hasMeeting(id)),
      );
      try {
        for await (const text of turn.check(languageModel.chat(turn.request(history), signal))) {
          spoken += text;
          yield { type: 'text', text };
        }
        const found = turn.cited.length > 0;
        if (found || (reply.found && !reply.sure)) {
          conversation.history = turn.appendTo(history);
          const given = found ? { text: spoken, found, sure: true, passages: turn.cited } : notSaid(library);
          conversation.passage = turn.cited[0];
          if (!found) yield { type: 'text', text: given.text };
          return yield { type: 'done', answer: answerOf(given, 'llm', warning) };
        }
      } catch (error) {
        signal.throwIfAborted();
        const cause = error instanceof UngroundedError ? "The language model's answer was set aside. " : '';
        warning = `${cause}${messageOf(error)} This is the instant answer.`;
      }
      conversation.history = turn.appendTo(history, reply);
    }
    yield {
      type: 'text',
      text: spoken ? `${/[.!?]$/.test(spoken) ? '' : '.'} Correction: ${reply.text}` : reply.text,
    };
    signal.throwIfAborted();
    yield { type: 'done', answer: answerOf(reply, 'instant', warning) };
  }

  return {
    ask,
    async warm(meeting) {
      search.follow();
      // A first load may be a long download, which the instant answers do not wait for.
      void languageModel.warm();
      await facts.warm();
      await (meeting === undefined ? search.index.embed(['ready']) : instant.warm(meeting)).catch(() => {});
    },
  };
}
