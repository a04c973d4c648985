import type { Placement } from '../../models/onnx/session';
import { secondsFromSamples } from '../contract/clock';
import type { WorkerLauncher } from '../workers/launcher';
import { SupervisedWorker } from '../workers/supervisor';
import type { Capabilities, Recogniser } from './recogniser';
import type { SpeechModel, SpeechWorkerApi } from './speech-worker';

/** The first load builds the graphs, which takes minutes for the largest models on a slow disk. */
const LOAD_TIMEOUT_MS = 1_800_000;
const LEAST_TIMEOUT_MS = 20_000;

export interface SpeechProcessOptions {
  launch: WorkerLauncher;
  model: SpeechModel;
  placement: Placement;
  /** Each ends the process, also while it loads. */
  signals?: AbortSignal[];
  /** The process died or hung. It is started again on the next call. */
  onLost?(): void;
  onReady?(): void;
}

/** A recogniser in a supervised process of its own. Resolves when the model is loaded and warm. */
export async function startSpeechProcess(options: SpeechProcessOptions): Promise<Recogniser> {
  const { launch, model, placement, signals = [] } = options;
  for (const signal of signals) signal.throwIfAborted();
  let capabilities: Capabilities | undefined;
  let loadMs = 0;
  const worker = new SupervisedWorker<SpeechWorkerApi>(launch, 'speech', {
    async prepare(connection) {
      const startedMs = performance.now();
      capabilities = await connection.call('load', { ...model, placement }, LOAD_TIMEOUT_MS);
      loadMs = performance.now() - startedMs;
      options.onReady?.();
    },
    onLost: () => options.onLost?.(),
  });
  const close = (): void => {
    for (const signal of signals) signal.removeEventListener('abort', close);
    worker.close();
  };
  for (const signal of signals) signal.addEventListener('abort', close);
  try {
    await worker.start();
  } catch (error) {
    close();
    throw error;
  }
  return {
    capabilities: capabilities!,
    transcribe(requests) {
      const seconds = secondsFromSamples(requests.reduce((sum, { samples }) => sum + samples.length, 0));
      // The time to load and warm up is a measure of both the model's size and the computer's speed.
      return worker.call(
        'transcribe',
        requests,
        Math.min(LOAD_TIMEOUT_MS, LEAST_TIMEOUT_MS + (5 + seconds) * loadMs),
      );
    },
    release: async () => close(),
  };
}
