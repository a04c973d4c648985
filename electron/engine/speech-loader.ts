import { modelEntry } from '../../models/cache';
import { gpuProviders, mayHaveGpu } from '../../models/onnx/gpu';
import { defaultThreads, type Provider } from '../../models/onnx/session';
import { placeModel, type Placed } from '../asr/compute';
import type { Recogniser } from '../asr/recogniser';
import { readSelfTestClip } from '../asr/self-test-clip';
import { startSpeechProcess } from '../asr/speech-process';
import type { DownloadProgress } from '../contract/models';
import type { Settings } from '../contract/settings';
import type { WorkerLauncher } from '../workers/launcher';

export interface SpeechHost {
  distFolder: string;
  launch: WorkerLauncher;
  /** Gives the model's folder, after downloading the model if need be. */
  install(id: string, onProgress: (progress: DownloadProgress) => void, signal: AbortSignal): Promise<string>;
}

export interface LoadOptions extends Pick<Settings, 'speechModel' | 'compute'> {
  /** Ends the load, or the loaded model. */
  signal: AbortSignal;
  onProgress(progress: DownloadProgress): void;
  onLoading(): void;
  onLost(): void;
  onReady(): void;
}

/** From a model's id to a warm recogniser in a process of its own. */
export async function loadSpeech(host: SpeechHost, options: LoadOptions): Promise<Placed> {
  const { speechModel: id, compute: choice, signal } = options;
  const { family, kind, name } = modelEntry(id);
  if (kind !== 'speech') throw new Error(`${name} does not turn speech into text. Choose a speech model.`);
  const folder = await host.install(id, (progress) => options.onProgress(progress), signal);
  options.onLoading();

  const start = (provider: Provider, patience?: AbortSignal): Promise<Recogniser> =>
    startSpeechProcess({
      launch: host.launch,
      model: { family, folder },
      placement: { provider, threads: defaultThreads() },
      signals: patience ? [signal, patience] : [signal],
      onLost: () => options.onLost(),
      onReady: () => options.onReady(),
    });
  if (choice === 'gpu' || (choice === 'auto' && mayHaveGpu())) {
    const clip = (): Promise<Float32Array> => readSelfTestClip(host.distFolder);
    return placeModel({ choice, providers: gpuProviders(), folder, start, clip });
  }
  const reason =
    choice === 'cpu' ? 'The settings ask for the CPU.' : 'This computer has no GPU that Earmark can use.';
  return { recogniser: await start('cpu'), compute: { provider: 'cpu', reason } };
}
