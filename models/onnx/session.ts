import { availableParallelism } from 'node:os';
import type { InferenceSession } from 'onnxruntime-node';
import type { ComputeInUse } from '../../electron/contract/models';
import { fileBytes } from '../disk';
import { createSession } from './runtime';

export type Provider = ComputeInUse['provider'];

/** Where a model's sessions run. */
export interface Placement {
  provider: Provider;
  threads: number;
}

/** More threads than this gain little on a laptop, and take cores from the video call. */
const MAX_DEFAULT_THREADS = 4;

export function defaultThreads(): number {
  const asked = Number(process.env.EARMARK_THREADS);
  if (Number.isInteger(asked) && asked > 0) return asked;
  const cores = availableParallelism();
  return Math.min(cores, MAX_DEFAULT_THREADS, Math.max(2, Math.floor(cores / 2)));
}

/**
 * The arena makes runs faster, but doubles each time that it grows, and Electron's allocator ends a process
 * that asks for 2 GiB at once. Only a graph this large can get there.
 */
const MAX_ARENA_GRAPH_BYTES = 400_000_000;

/** `model` is a file's path, or its bytes. */
export function openSession(
  model: string | Uint8Array,
  { provider, threads }: Placement,
  options: InferenceSession.SessionOptions = {},
): Promise<InferenceSession> {
  const bytes = typeof model === 'string' ? fileBytes(model) + fileBytes(`${model}.data`) : model.length;
  return createSession(model, {
    executionProviders: [provider],
    intraOpNumThreads: threads,
    interOpNumThreads: 1,
    // Every utterance has a new shape, so a remembered memory plan is never used again.
    enableMemPattern: false,
    enableCpuMemArena: bytes < MAX_ARENA_GRAPH_BYTES,
    logSeverityLevel: 3,
    // Threads spin between the operators of one run, and sleep between runs.
    extra: { session: { force_spinning_stop: '1' } },
    ...options,
  });
}
