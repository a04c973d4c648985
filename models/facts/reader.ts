import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Tokenizer } from '@huggingface/tokenizers';
import { Tensor } from 'onnxruntime-node';
import { ACTS, type Act, type SentenceReader } from './acts';
import { loadContextModel } from './context';
import { adaptedModel } from './graft';
import { openSmallSession } from './session';

const RANK = 8;
/** For each output: which of the two adapters are on, and the longest text that it was trained on. */
const JOBS = {
  acts: { adapters: [1, 0], maxTokens: 64 },
  minutes: { adapters: [0, 1], maxTokens: 64 },
  pooled: { adapters: [0, 0], maxTokens: 256 },
};
type Job = keyof typeof JOBS;

/** Those of about five hours, in about 20 MB. */
const REMEMBERED = { sentences: 8000, topics: 2000 };

/** Keeps the latest results, since the model is nearly all the cost of reading a meeting again after a correction. */
function remembering<Result>(
  most: number,
  compute: (text: string) => Promise<Result>,
): (text: string) => Promise<Result> {
  const known = new Map<string, Result>();
  return async (text) => {
    const result = known.get(text) ?? (await compute(text));
    known.delete(text);
    known.set(text, result);
    if (known.size > most) known.delete(known.keys().next().value!);
    return result;
  };
}

/** One session serves every job: with its adapters turned off it is the published MiniLM. */
export async function loadSentenceReader(
  folder: string,
  weights: { adapter: Uint8Array; context?: Uint8Array },
): Promise<SentenceReader> {
  const json = (name: string): object => JSON.parse(readFileSync(join(folder, name), 'utf8')) as object;
  const tokenizer = new Tokenizer(json('tokenizer.json'), json('tokenizer_config.json'));
  const session = await openSmallSession(adaptedModel(folder, weights.adapter));

  async function run(job: Job, text: string): Promise<Record<Job, Tensor>> {
    const { adapters, maxTokens } = JOBS[job];
    const { ids } = tokenizer.encode(text.slice(0, 4000));
    ids.splice(maxTokens - 1, Math.max(0, ids.length - maxTokens));
    const row = (values: number[]): Tensor => new Tensor('int64', values, [1, ids.length]);
    const outputs = await session.run({
      input_ids: row(ids),
      attention_mask: row(ids.map(() => 1)),
      token_type_ids: row(ids.map(() => 0)),
      adaptation: new Tensor(
        'float32',
        adapters.flatMap((on) => Array<number>(RANK).fill(on)),
      ),
    });
    return outputs as Record<Job, Tensor>;
  }

  return {
    read: remembering(REMEMBERED.sentences, async (text) => {
      const { pooled, acts } = await run('acts', text);
      return {
        acts: Object.fromEntries(ACTS.map((act, at) => [act, acts.data[at]])) as Record<Act, number>,
        features: pooled.data as Float32Array,
      };
    }),
    embed: remembering(REMEMBERED.topics, async (text) => {
      const pooled = (await run('pooled', text)).pooled.data as Float32Array;
      const length = Math.hypot(...pooled);
      return pooled.map((value) => value / length);
    }),
    followContext:
      weights.context &&
      (await loadContextModel(
        weights.context,
        remembering(REMEMBERED.sentences, async (text) => (await run('minutes', text)).minutes),
      )),
  };
}
