import { installModel } from '../../models/install';
import { listModels } from '../../models/library';
import type { EngineEvent } from '../contract/events';
import type { Handlers } from './handlers';
import type { SpeechHost } from './speech-loader';

export interface ModelService {
  /** Downloads a model if need be, and reports the progress as `download` events too. */
  install: SpeechHost['install'];
  handlers: Pick<Handlers, 'listModels'>;
}

export function createModelService(emit: (event: EngineEvent) => void): ModelService {
  return {
    install: (id, onProgress, signal) =>
      installModel(id, {
        signal,
        onProgress(progress) {
          emit({ type: 'download', model: id, ...progress });
          onProgress(progress);
        },
      }),
    handlers: { listModels },
  };
}
