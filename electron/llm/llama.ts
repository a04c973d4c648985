import { availableParallelism } from 'node:os';
import type { GbnfJsonObjectSchema, Llama, LlamaChat } from 'node-llama-cpp';
import { messageOf } from '../contract/errors';
import type { CompletionRequest } from './language-model';

const CONTEXT_TOKENS = 4096;

export interface LlamaWorkerApi {
  load(params: { path: string }): Promise<void>;
  /** `cachedTokens` of the prompt were not computed again. */
  complete(request: CompletionRequest): Promise<{ text: string; cachedTokens: number }>;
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

/** llama.cpp in this process. One sequence serves every request, and keeps the prefix that they share. */
export function createLlamaWorker(): LlamaWorkerApi {
  let llama: Llama;
  let chat: LlamaChat;
  return {
    async load({ path }) {
      const { getLlama, LlamaChat: Chat } = await importLlama();
      const threads = Math.max(1, Math.floor(availableParallelism() / 2));
      llama = await getLlama({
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
        threads,
      });
      chat = new Chat({ contextSequence: context.getSequence() });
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
