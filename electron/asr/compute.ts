import { readFileSync, writeFileSync } from 'node:fs';
import { cpus, release } from 'node:os';
import { join } from 'node:path';
import { distance } from 'fastest-levenshtein';
import { env } from 'onnxruntime-node';
import { PROVIDER_NAMES } from '../../models/onnx/gpu';
import type { Provider } from '../../models/onnx/session';
import { messageOf } from '../contract/errors';
import type { ComputeInUse } from '../contract/models';
import { textOf, type Recogniser } from './recogniser';
import { bare } from './seam';

/** The GPU runs float weights and the CPU int8 ones, so their texts may differ by this share of letters. */
const TOLERANCE = 0.15;
/** In `auto`, a GPU gets this long to load and answer. Meanwhile the audio waits on disk. */
const AUTO_PATIENCE_MS = 60_000;

export interface ComputeOptions {
  choice: 'auto' | 'gpu';
  /** The GPU providers to try, in order. */
  providers: Provider[];
  /** The model's folder, where the outcome is remembered. */
  folder: string;
  start(provider: Provider, signal?: AbortSignal): Promise<Recogniser>;
  /** A few seconds of speech. */
  clip(): Promise<Float32Array>;
}

export interface Placed {
  recogniser: Recogniser;
  compute: ComputeInUse;
}

interface Trial {
  recogniser: Recogniser;
  provider: Provider;
  text: string;
  ms: number;
}

/** A new runtime or system may change the winner. */
function circumstances({ choice, providers }: ComputeOptions): string {
  return [choice, providers, env.versions.node, release(), cpus()[0]?.model].join(' ');
}

function recall(options: ComputeOptions): ComputeInUse | undefined {
  try {
    const saved = JSON.parse(readFileSync(join(options.folder, 'compute.json'), 'utf8'));
    return saved.circumstances === circumstances(options) ? saved.compute : undefined;
  } catch {
    return undefined;
  }
}

function remember(options: ComputeOptions, compute: ComputeInUse): void {
  try {
    writeFileSync(
      join(options.folder, 'compute.json'),
      JSON.stringify({ circumstances: circumstances(options), compute }),
    );
  } catch {
    // A read-only model cache only means that the test runs again next time.
  }
}

async function trial(options: ComputeOptions, provider: Provider, samples: Float32Array): Promise<Trial> {
  const patience = new AbortController();
  const limited = options.choice === 'auto' && provider !== 'cpu';
  const timer = limited ? setTimeout(() => patience.abort(), AUTO_PATIENCE_MS) : undefined;
  let recogniser: Recogniser | undefined;
  try {
    recogniser = await options.start(provider, patience.signal);
    const result = { recogniser, provider, text: '', ms: Infinity };
    // A GPU compiles its shaders in the first round.
    for (const utterance of options.choice === 'auto' ? ['first', 'second', 'third'] : ['first']) {
      const startedMs = performance.now();
      const [heard] = await recogniser.transcribe([
        { utterance, samples, final: true, language: null, vocabulary: [] },
      ]);
      result.ms = Math.min(result.ms, Math.round(performance.now() - startedMs));
      result.text = bare(textOf(heard!.words));
    }
    return result;
  } catch (error) {
    await recogniser?.release();
    throw patience.signal.aborted ? new Error('It took more than a minute.') : error;
  } finally {
    clearTimeout(timer);
  }
}

async function compete(options: ComputeOptions): Promise<Placed> {
  const samples = await options.clip();
  const cpu = await trial(options, 'cpu', samples);
  let best = cpu;
  const findings: string[] = [];
  for (const provider of options.providers) {
    const name = PROVIDER_NAMES[provider];
    try {
      const gpu = await trial(options, provider, samples);
      const agrees = distance(gpu.text, cpu.text) <= TOLERANCE * cpu.text.length;
      findings.push(
        agrees
          ? `${name} took ${gpu.ms} ms and the CPU ${cpu.ms} ms on a test clip.`
          : `${name} gave wrong words for a test clip.`,
      );
      const wins = agrees && (gpu.ms < best.ms || (options.choice === 'gpu' && best === cpu));
      await (wins ? best : gpu).recogniser.release();
      if (wins) best = gpu;
    } catch (error) {
      findings.push(
        `${name} did not work: ${messageOf(error)
          .split('\n')[0]!
          .slice(0, 200)
          .replace(/\.?\s*$/, '.')}`,
      );
    }
  }
  const reason = findings.join(' ') || 'ONNX Runtime has no GPU support for this system.';
  return { recogniser: best.recogniser, compute: { provider: best.provider, reason } };
}

/** Starts the model where it runs best. A GPU is used only after it has given the CPU's words for a clip. */
export async function placeModel(options: ComputeOptions): Promise<Placed> {
  const remembered = recall(options);
  if (remembered && (options.choice === 'auto' || remembered.provider !== 'cpu')) {
    const recogniser = await options.start(remembered.provider).catch(() => undefined);
    if (recogniser) return { recogniser, compute: remembered };
  }
  const placed = await compete(options);
  remember(options, placed.compute);
  return placed;
}
