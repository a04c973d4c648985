import { modelEntry } from '../../models/cache';
import { readHealth } from '../../models/health';
import { installModel, removeModel } from '../../models/install';
import { listModels } from '../../models/library';
import type { EngineEvent } from '../contract/events';
import type { SelfTest } from '../contract/models';
import type { Settings } from '../contract/settings';
import type { Handlers } from './handlers';
import { loadSpeech, type SpeechHost } from './speech-loader';

export interface ModelServiceOptions extends Omit<SpeechHost, 'install'> {
  emit: (event: EngineEvent) => void;
  settings: () => Settings;
  /** Whether a recording depends on the model. */
  inUse: (id: string) => boolean;
  closing: AbortSignal;
}

export interface ModelService {
  /** Its downloads report their progress as `download` events too. */
  host: SpeechHost;
  handlers: Pick<
    Handlers,
    'listModels' | 'pullModel' | 'cancelPull' | 'removeModel' | 'addModel' | 'measureModel'
  >;
}

export function createModelService({
  distFolder,
  launch,
  emit,
  settings,
  inUse,
  closing,
}: ModelServiceOptions): ModelService {
  const running = new Map<AbortController, string>();
  const cancel = (id?: string): void =>
    running.forEach((model, stop) => (id === undefined || model === id) && stop.abort());
  closing.addEventListener('abort', () => cancel());

  const host: SpeechHost = {
    distFolder,
    launch,
    install: (id, onProgress, signal) =>
      installModel(id, {
        signal,
        onProgress(progress) {
          emit({ type: 'download', model: id, ...progress });
          onProgress(progress);
        },
      }),
  };

  /** Runs a change to the library. Its signal also ends the worker of a self-test. */
  async function change<Result>(
    id: string,
    work: (stop: AbortController) => Promise<Result>,
  ): Promise<Result> {
    const stop = new AbortController();
    running.set(stop, id);
    try {
      return await work(stop);
    } finally {
      running.delete(stop);
      stop.abort();
      emit({ type: 'models' });
    }
  }

  async function measure(id: string, signal: AbortSignal): Promise<SelfTest> {
    const { compute, speechServer } = settings();
    return (await loadSpeech(host, { speechModel: id, compute, speechServer, signal, retest: true })).test!;
  }

  return {
    host,
    handlers: {
      listModels: () => listModels(settings().language),
      cancelPull: ({ id }) => cancel(id),
      measureModel: ({ id }) => change(id, ({ signal }) => measure(id, signal)),
      pullModel: ({ id }) =>
        change(id, async ({ signal }) => {
          await host.install(id, () => {}, signal);
          if (modelEntry(id).kind === 'speech' && readHealth(id).speed === undefined)
            await measure(id, signal);
        }),
      removeModel: ({ id }) =>
        change(id, async () => {
          if (inUse(id))
            throw new Error(
              `${modelEntry(id).name} is transcribing the meeting. Choose another model first.`,
            );
          await removeModel(id);
        }),
      addModel: ({ source, id: asked }) =>
        change(source, async (stop) => {
          const { addModel } = await import('../../models/add');
          const id = await addModel(source, {
            id: asked,
            signal: stop.signal,
            onProgress(model, progress) {
              // The id is known only now, and `cancelPull` names it.
              running.set(stop, model);
              emit({ type: 'download', model, ...progress });
            },
          });
          await measure(id, stop.signal);
          return listModels(settings().language).find((model) => model.id === id)!;
        }),
    },
  };
}
