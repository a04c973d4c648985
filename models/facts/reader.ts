import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Tokenizer } from '@huggingface/tokenizers';
import { InferenceSession, Tensor } from 'onnxruntime-node';
import { ACTS, type Act, type SentenceReader } from './acts';
import { adaptedModel } from './graft';

/** The adapter was trained on sentences up to the first length, and MiniLM on texts up to the second. */
const MAX_TOKENS = { read: 64, embed: 256 };

/** One thread that never spins, and no arena: the speech model needs the cores and the memory. */
export function openSmallSession(model: string | Uint8Array): Promise<InferenceSession> {
  return InferenceSession.create(model as string, {
    intraOpNumThreads: 1,
    interOpNumThreads: 1,
    enableCpuMemArena: false,
    enableMemPattern: false,
    logSeverityLevel: 3,
  });
}

/** One session serves both jobs: with its adapter turned off it is the published MiniLM. */
export async function loadSentenceReader(folder: string, adapter: Uint8Array): Promise<SentenceReader> {
  const json = (name: string): object => JSON.parse(readFileSync(join(folder, name), 'utf8')) as object;
  const tokenizer = new Tokenizer(json('tokenizer.json'), json('tokenizer_config.json'));
  const session = await openSmallSession(adaptedModel(folder, adapter));

  async function run(
    text: string,
    job: keyof typeof MAX_TOKENS,
  ): Promise<Record<'pooled' | 'acts', Float32Array>> {
    const { ids } = tokenizer.encode(text.slice(0, 4000));
    ids.splice(MAX_TOKENS[job] - 1, Math.max(0, ids.length - MAX_TOKENS[job]));
    const row = (values: number[]): Tensor => new Tensor('int64', values, [1, ids.length]);
    const { pooled, acts } = await session.run({
      input_ids: row(ids),
      attention_mask: row(ids.map(() => 1)),
      token_type_ids: row(ids.map(() => 0)),
      adaptation: new Tensor('float32', [job === 'read' ? 1 : 0]),
    });
    return { pooled: pooled!.data as Float32Array, acts: acts!.data as Float32Array };
  }

  return {
    async read(text) {
      const { pooled, acts } = await run(text, 'read');
      return {
        acts: Object.fromEntries(ACTS.map((act, at) => [act, acts[at]!])) as Record<Act, number>,
        features: pooled,
      };
    },
    async embed(text) {
      const { pooled } = await run(text, 'embed');
      const length = Math.hypot(...pooled);
      return pooled.map((value) => value / length);
    },
  };
}
