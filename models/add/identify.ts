import * as z from 'zod';
import { WHISPER_LANGUAGES, type ModelEntry, type ModelFile } from '../catalogue';
import { externalWeightNames, LAYOUTS } from '../parakeet/layout';
import { SHARD_INDEX, shardIndexSchema } from '../whisper/shards';
import { readJson, readText, type Origin } from './origin';

export type Contents = Pick<ModelEntry, 'family' | 'files' | 'languages' | 'licence'>;
type Found = Omit<Contents, 'licence'>;

/** Many fine-tunes leave out tokenizer.json. They use that of the model that they came from. */
const WHISPER_BASES: Record<number, { source: string; languages: string[] }> = {
  51864: { source: 'openai/whisper-tiny.en', languages: ['en'] },
  51865: { source: 'openai/whisper-tiny', languages: WHISPER_LANGUAGES },
  51866: { source: 'openai/whisper-large-v3-turbo', languages: [...WHISPER_LANGUAGES, 'yue'] },
};

/** Those of the files that are there. */
async function present(origin: Origin, paths: string[]): Promise<ModelFile[]> {
  const files = await Promise.all(paths.map(async (path) => ({ path, bytes: await origin.size(path) })));
  return files.filter(({ bytes }) => bytes !== undefined);
}

async function whisperWeights(origin: Origin): Promise<ModelFile[]> {
  const whole = await present(origin, ['model.safetensors']);
  if (whole.length > 0) return whole;
  const shards = await readJson(origin, SHARD_INDEX, shardIndexSchema);
  if (shards.length === 0) {
    throw new Error(
      `${origin.source} has no model.safetensors. Earmark does not read pytorch_model.bin; save the model again with save_pretrained().`,
    );
  }
  const files = await present(origin, [SHARD_INDEX, ...shards]);
  const missing = shards.find((shard) => !files.some(({ path }) => path === shard));
  if (missing) throw new Error(`${origin.source} lacks ${missing}. Copy or upload the model again.`);
  return files;
}

async function findWhisper(origin: Origin): Promise<Found | undefined> {
  const config = await readJson(origin, 'config.json', z.looseObject({}));
  if (config.model_type !== 'whisper') return undefined;
  const base = WHISPER_BASES[Number(config.vocab_size)];
  const files = await present(origin, ['config.json', 'generation_config.json', 'tokenizer.json']);
  if (!files.some(({ path }) => path === 'tokenizer.json')) {
    if (!base)
      throw new Error(
        `${origin.source} has its own vocabulary and no tokenizer.json. Save its fast tokenizer there.`,
      );
    files.push({ path: 'tokenizer.json', source: base.source });
  }
  return {
    family: 'whisper',
    files: [...files, ...(await whisperWeights(origin))],
    languages: base?.languages,
  };
}

async function findParakeet(origin: Origin, languages: string[] | undefined): Promise<Found | undefined> {
  for (const layout of LAYOUTS) {
    const files = await present(origin, Object.values(layout));
    if (files.length < Object.keys(layout).length) continue;
    const weights = await present(origin, [...externalWeightNames(layout.encoder), 'config.json']);
    return { family: 'parakeet', files: [...files, ...weights], languages };
  }
  return undefined;
}

/** The values of one key in the front matter of a model card. */
function cardValues(card: string, key: string): string[] {
  const frontMatter = /^---\n(.*?\n)---/s.exec(card.replaceAll('\r', ''))?.[1] ?? '';
  const value = new RegExp(`^${key}:(.*(?:\\n *- .*)*)`, 'm').exec(frontMatter)?.[1] ?? '';
  return value.match(/\w[\w.+-]*/g) ?? [];
}

/** Finds which model an origin holds, by asking for the files that each kind would have. */
export async function identify(origin: Origin): Promise<Contents> {
  const card = await readText(origin, 'README.md');
  const languages = cardValues(card, 'language').filter((code) => /^[a-z]{2,3}$/.test(code));
  const found =
    (await findWhisper(origin)) ?? (await findParakeet(origin, languages.length > 0 ? languages : undefined));
  if (!found) {
    throw new Error(
      `${origin.source} holds no model that Earmark can use. It takes a Whisper checkpoint (config.json, model.safetensors) or a NeMo transducer in ONNX (encoder-model.onnx, decoder_joint-model.onnx, vocab.txt).`,
    );
  }
  return { ...found, licence: cardValues(card, 'license')[0] ?? 'not stated' };
}
