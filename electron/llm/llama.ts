import { availableParallelism } from 'node:os';
import type { GbnfJsonObjectSchema, Llama, LlamaChat } from 'node-llama-cpp';
import { messageOf } from '../contract/errors';
import type { ChatRequest, CompletionRequest } from './language-model';
import { generate, type ChatParts } from './llama-chat';

const CONTEXT_TOKENS = 4096;

export interface LlamaWorkerApi {
  load(params: { path: string; gpu: boolean }): Promise<void>;
  /** `cachedTokens` of the prompt were not computed again. */
  complete(request: CompletionRequest): Promise<{ text: string; cachedTokens: number }>;
  /** Starts a reply, and gives up the one before. */
  begin(params: { reply: number; request: ChatRequest }): Promise<{ cachedTokens: number }>;
  /** Computes one more step of the reply. Null at its end. */
  next(params: { reply: number }): Promise<string | null>;
}

async function importLlama(): Promise<typeof import('node-llama-cpp')> {
  try {
    return await import('node-llama-cpp');
  } catch (error) {
    const reason = messageOf(error).split('\n')[0];
    throw new Error(
      `The built-in language model cannot run here (${reason}). Name a server in Settings instead.`,
      { cause: error },
    );
  }
}

/** llama.cpp in this process. Reviews and questions have a sequence each, which keeps their prompt's prefix. */
export function createLlamaWorker(): LlamaWorkerApi {
  let llama: Llama;
  let chat: LlamaChat;
  let parts: ChatParts;
  let current: { reply: number; steps: ReturnType<typeof generate> } | undefined;
  let ended: Promise<unknown> = Promise.resolve();
  return {
    async load({ path, gpu }) {
      const { getLlama, LlamaChat: Chat, LlamaGrammarEvaluationState: GrammarState } = await importLlama();
      const threads = Math.max(1, Math.floor(availableParallelism() / 2));
      llama = await getLlama({
        ...(!gpu && { gpu }),
        build: 'never',
        skipDownload: true,
        progressLogs: false,
        maxThreads: threads,
      });
      const model = await llama.loadModel({ modelPath: path }).catch((error: unknown) => {
        throw new Error(
          `${path} could not be loaded as a GGUF language model (${messageOf(error)}). Choose another in Settings.`,
        );
      });
      const context = await model.createContext({
        contextSize: Math.min(CONTEXT_TOKENS, model.trainContextSize),
        sequences: 2,
        threads,
      });
      chat = new Chat({ contextSequence: context.getSequence() });
      parts = { llama, wrapper: chat.chatWrapper, sequence: context.getSequence(), GrammarState };
    },
    async begin({ reply, request }) {
      ended = Promise.allSettled([ended, current?.steps.return(undefined)]).then(() => {});
      const { steps } = (current = { reply, steps: generate(parts, request) });
      await ended;
      return { cachedTokens: (await steps.next()).value as number };
    },
    async next({ reply }) {
      if (current?.reply !== reply) throw new Error('The language model was interrupted.');
      const step = await current.steps.next();
      return step.done ? null : (step.value as string);
    },
    async complete({ system, user, schema, maxTokens }) {
      const before = chat.sequence.contextTokens;
      const { response } = await chat.generateResponse(
        [
          { type: 'system', text: system },
          { type: 'user', text: user },
        ],
        {
          grammar: await llama.createGrammarForJsonSchema(schema as GbnfJsonObjectSchema),
          maxTokens,
          temperature: 0,
        },
      );
      return { text: response, cachedTokens: chat.sequence.compareContextTokens(before).firstDifferentIndex };
    },
  };
}
