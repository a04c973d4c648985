import type { ModelKind } from '../electron/contract/models';
import { SPEAKER_MODEL } from '../electron/contract/speakers';

/** Which code loads the model. `parakeet` is any of NeMo's transducers, streaming ones too. */
export type ModelFamily = 'whisper' | 'parakeet' | 'minilm' | 'gguf' | 'wespeaker' | 'piper' | 'kokoro';

/** A file with no `sha256` is checked against the size and hash that the hub sends. */
export interface ModelFile {
  path: string;
  bytes?: number;
  sha256?: string;
  /** The repository that holds the file, where that is not the model's own. */
  source?: string;
}

export interface ModelEntry {
  id: string;
  kind: ModelKind;
  family: ModelFamily;
  name: string;
  /** A repository on the Hugging Face hub, or the folder that the user added the model from. */
  source: string;
  licence: string;
  /** The size of the download; an estimate where the files have no sizes. */
  bytes: number;
  files: ModelFile[];
  languages?: string[];
  streaming?: true;
  /**
   * For the catalogue's speech models: a higher `accuracy` makes fewer errors, by the authors' figures,
   * and `cost` is the time that it takes beside whisper-base.
   */
  merit?: { accuracy: number; cost: number };
}

export const WHISPER_LANGUAGES =
  `af am ar as az ba be bg bn bo br bs ca cs cy da de el en es et eu fa fi fo fr gl gu
  ha haw he hi hr ht hu hy id is it ja jw ka kk km kn ko la lb ln lo lt lv mg mi mk ml mn mr ms mt my ne nl nn
  no oc pa pl ps pt ro ru sa sd si sk sl sn so sq sr su sv sw ta te tg th tk tl tr tt uk ur uz vi yi yo zh`.split(
    /\s+/,
  );

function pinned(
  ...rows: [path: string, bytes: number, sha256: string][]
): Pick<ModelEntry, 'bytes' | 'files'> {
  return {
    bytes: rows.reduce((sum, [, bytes]) => sum + bytes, 0),
    files: rows.map(([path, bytes, sha256]) => ({ path, bytes, sha256 })),
  };
}

function unpinned(bytes: number, ...paths: string[]): Pick<ModelEntry, 'bytes' | 'files'> {
  return { bytes, files: paths.map((path) => ({ path })) };
}

function whisper(
  size: string,
  licence: string,
  merit: ModelEntry['merit'],
): Omit<ModelEntry, 'bytes' | 'files'> {
  const id = `whisper-${size}`;
  return {
    id,
    kind: 'speech',
    family: 'whisper',
    name: `Whisper ${size}`,
    source: `openai/${id}`,
    licence,
    languages: WHISPER_LANGUAGES,
    merit,
  };
}

function parakeet(version: string, languages: string, accuracy: number): ModelEntry {
  const id = `parakeet-tdt-0.6b-${version}`;
  return {
    id,
    kind: 'speech',
    family: 'parakeet',
    name: `Parakeet TDT 0.6B ${version}`,
    source: `istupakov/${id}-onnx`,
    licence: 'CC-BY-4.0',
    languages: languages.split(' '),
    merit: { accuracy, cost: 2.5 },
    ...unpinned(
      670_000_000,
      'config.json',
      'vocab.txt',
      'decoder_joint-model.int8.onnx',
      'encoder-model.int8.onnx',
    ),
  };
}

/** `model` and `settings` are the size and SHA-256 of the voice's two files. */
function piper(id: string, name: string, model: [number, string], settings: [number, string]): ModelEntry {
  const path = `en/${id.replaceAll('-', '/')}/${id}.onnx`;
  return {
    id,
    kind: 'voice',
    family: 'piper',
    name,
    source: 'rhasspy/piper-voices',
    licence: 'MIT',
    languages: ['en'],
    ...pinned([path, ...model], [`${path}.json`, ...settings]),
  };
}

const WHISPER_TOKENIZER: [string, number, string][] = [
  ['tokenizer.json', 2_480_466, '27fc476bfe7f17299480be2273fc0608e4d5a99aba2ab5dec5374b4482d1a566'],
  ['tokenizer_config.json', 282_683, '2a4c4281cf9f51ac6ccc406fdc711a087afe6530f671fa7b80953edc498275ce'],
];

export const CATALOGUE: readonly ModelEntry[] = [
  {
    ...whisper('tiny', 'Apache-2.0', { accuracy: 1, cost: 0.5 }),
    ...pinned(
      ['config.json', 1983, 'ffdccec4f3211f4c63310f2b7098f309fe70f3952cedc5e4d11e43f5b2379b98'],
      ['generation_config.json', 3747, 'a5d5325911f16e74001a72fa13d6e208eee51548f994646de1f4b4cc8b35b512'],
      ...WHISPER_TOKENIZER,
      ['model.safetensors', 151_061_672, '7ebd0e69e78190ffe1438491fa05cc1f5c1aa3a4c4db3bc1723adbb551ea2395'],
    ),
  },
  {
    ...whisper('base', 'Apache-2.0', { accuracy: 2, cost: 1 }),
    ...pinned(
      ['config.json', 1983, 'a153c53883a6799b6f056b4a8d1a515c9926d03994682ba88a7616618d7da0c1'],
      ['generation_config.json', 3807, '444b3f636d2fff89dd9ecf549e2a085b61f7ff0fa0246d4628bac6a3b8cc9ba4'],
      ...WHISPER_TOKENIZER,
      ['model.safetensors', 290_403_936, '07cadb9f25677c8d50df603e66a98fbd842cce45047139baeb16e6219a1e807b'],
    ),
  },
  {
    ...whisper('small', 'Apache-2.0', { accuracy: 3, cost: 3 }),
    ...pinned(
      ['config.json', 1967, 'e6a2b489da1b5aed65a8eb8d1e7466fa867ad5643a8bc138ba708bd56b2875c4'],
      ['generation_config.json', 3868, '71565b8ef50d0bf7a1193ed4bbed195b94e70c18894d81bba2f1233dcec3ab53'],
      ...WHISPER_TOKENIZER,
      ['model.safetensors', 966_995_080, '1d7734884874f1a1513ed9aa760a4f8e97aaa02fd6d93a3a85d27b2ae9ca596b'],
    ),
  },
  {
    ...whisper('large-v3-turbo', 'MIT', { accuracy: 4, cost: 15 }),
    languages: [...WHISPER_LANGUAGES, 'yue'],
    ...unpinned(
      1_620_000_000,
      'config.json',
      'generation_config.json',
      'tokenizer.json',
      'tokenizer_config.json',
      'model.safetensors',
    ),
  },
  parakeet('v2', 'en', 7),
  parakeet('v3', 'bg cs da de el en es et fi fr hr hu it lt lv mt nl pl pt ro ru sk sl sv uk', 6),
  {
    id: 'nemotron-streaming-en-0.6b',
    kind: 'speech',
    family: 'parakeet',
    name: 'Nemotron Streaming 0.6B',
    source: 'csukuangfj2/sherpa-onnx-nemotron-speech-streaming-en-0.6b-160ms-int8-2026-04-25',
    licence: 'NVIDIA Open Model License',
    languages: ['en'],
    streaming: true,
    merit: { accuracy: 5, cost: 15 },
    ...unpinned(662_000_000, 'tokens.txt', 'decoder.int8.onnx', 'joiner.int8.onnx', 'encoder.int8.onnx'),
  },
  {
    id: 'qwen2.5-1.5b-instruct',
    kind: 'language',
    family: 'gguf',
    name: 'Qwen2.5 1.5B Instruct',
    source: 'Qwen/Qwen2.5-1.5B-Instruct-GGUF',
    licence: 'Apache-2.0',
    ...unpinned(1_120_000_000, 'qwen2.5-1.5b-instruct-q4_k_m.gguf'),
  },
  {
    id: SPEAKER_MODEL,
    kind: 'speaker',
    family: 'wespeaker',
    name: 'WeSpeaker ResNet34',
    source: 'Wespeaker/wespeaker-voxceleb-resnet34',
    licence: 'Apache-2.0',
    ...unpinned(26_500_000, 'voxceleb_resnet34.onnx'),
  },
  {
    id: 'minilm',
    kind: 'embedding',
    family: 'minilm',
    name: 'MiniLM sentence embeddings',
    source: 'Xenova/all-MiniLM-L6-v2',
    licence: 'Apache-2.0',
    ...pinned(
      ['tokenizer.json', 711_661, 'da0e79933b9ed51798a3ae27893d3c5fa4a201126cef75586296df9b4d2c62a0'],
      ['tokenizer_config.json', 366, '9261e7d79b44c8195c1cada2b453e55b00aeb81e907a6664974b4d7776172ab3'],
      [
        'onnx/model_quantized.onnx',
        22_972_370,
        'afdb6f1a0e45b715d0bb9b11772f032c399babd23bfc31fed1c170afc848bdb1',
      ],
    ),
  },
  piper(
    'en_US-ljspeech-medium',
    'Piper Linda',
    [63_531_379, '6f52a751e2349abe7a76735eb09dc1875298c77ea2342ffd2fef79ff81b87f22'],
    [4972, '141d612cc0a95ed7efc1ca936b845c2364967f2e9217c5dbfcf69fc4d6c65860'],
  ),
  piper(
    'en_US-john-medium',
    'Piper John',
    [63_531_379, '789c6c875726e627ddee93d51d8727859abe9c091c3d141591f4b83c2072e988'],
    [4965, 'af60f177b6b550f3d7a302720c0fb89e7f94a82b5dca464775ef63b1c69ba09a'],
  ),
  piper(
    'en_GB-cori-high',
    'Piper Cori',
    [114_219_352, '470b4dd634c98f8a4850d7626ffc3dfc90774628eeef6605a6dd8f88f30a5903'],
    [4963, '9e7fb5b5671612c22f3c81cbe46c1ae87b031a4632bcb509e499dad6f1e2adec'],
  ),
  {
    id: 'kokoro',
    kind: 'voice',
    family: 'kokoro',
    name: 'Kokoro 82M',
    source: 'onnx-community/Kokoro-82M-v1.0-ONNX',
    licence: 'Apache-2.0',
    languages: ['en'],
    ...pinned(
      ['tokenizer.json', 3497, '77a02c8e164413299b4b4c403b14f8e0e1c1b727db4d46a09d6327b861060a34'],
      [
        'onnx/model_quantized.onnx',
        92_361_116,
        'fbae9257e1e05ffc727e951ef9b9c98418e6d79f1c9b6b13bd59f5c9028a1478',
      ],
    ),
  },
];

export function inCatalogue(id: string): boolean {
  return CATALOGUE.some((entry) => entry.id === id);
}
