import type { ChatHistoryItem, ChatWrapper, Llama, LlamaContextSequence, Token } from 'node-llama-cpp';
import type { ChatRequest } from './language-model';

/** The prompt is computed in steps of this many tokens, so that a reply can be given up between two. */
const PROMPT_STEP = 48;

export interface ChatParts {
  llama: Llama;
  wrapper: ChatWrapper;
  sequence: LlamaContextSequence;
  GrammarState: typeof import('node-llama-cpp').LlamaGrammarEvaluationState;
}

/** The prompt, without as many of the oldest turns as must go for the reply to fit. */
function promptOf({ wrapper, sequence }: ChatParts, request: ChatRequest): Token[] {
  for (let dropped = 0; dropped <= request.history.length; dropped++) {
    const chatHistory: ChatHistoryItem[] = [
      { type: 'system', text: request.system },
      ...[...request.history.slice(dropped), { user: request.user, assistant: '' }].flatMap(
        ({ user, assistant }): ChatHistoryItem[] => [
          { type: 'user', text: user },
          { type: 'model', response: assistant ? [assistant] : [] },
        ],
      ),
    ];
    const tokens = wrapper
      .generateContextState({ chatHistory })
      .contextText.tokenize(sequence.model.tokenizer);
    if (tokens.length + request.maxTokens < sequence.contextSize) return tokens;
  }
  throw new Error(
    "The question does not fit the language model's context. Choose another model in Settings.",
  );
}

/**
 * Computes one step for each pull, and nothing between pulls. It first gives how many tokens of the prompt were
 * cached, then an empty text for each step of the prompt, then the reply.
 */
export async function* generate(parts: ChatParts, request: ChatRequest): AsyncGenerator<number | string> {
  const { llama, sequence, GrammarState } = parts;
  const { model } = sequence;
  const prompt = promptOf(parts, request);
  // The last token is always computed, since the reply is sampled from it.
  await sequence.adaptStateToTokens(prompt.slice(0, -1), false);
  yield sequence.nextTokenIndex;
  while (prompt.length - sequence.nextTokenIndex > PROMPT_STEP) {
    const from = sequence.nextTokenIndex;
    await sequence.evaluateWithoutGeneratingNewTokens(prompt.slice(from, from + PROMPT_STEP));
    yield '';
  }
  const grammar = await llama.createGrammar({ grammar: request.grammar });
  const options = { temperature: 0, grammarEvaluationState: new GrammarState({ model, grammar }) };
  const reply: Token[] = [];
  let given = 0;
  for await (const token of sequence.evaluate(prompt.slice(sequence.nextTokenIndex), options)) {
    reply.push(token);
    // A character may span tokens.
    const text = model.detokenize(reply).replace(/\uFFFD+$/, '');
    yield text.slice(given);
    given = text.length;
    if (reply.length === request.maxTokens) return;
  }
}
