import { SERVER_MODEL, type ModelInfo } from '../../electron/contract/models';
import { changeSettings, prepareSpeech } from '../engine/app-state';
import { useQuery } from '../engine/query';

export function useModels(): ModelInfo[] {
  return useQuery('listModels', {}, ['models', 'state']).data ?? [];
}

export function modelName(models: ModelInfo[], id: string): string {
  return id === SERVER_MODEL ? 'Your server' : (models.find((model) => model.id === id)?.name ?? id);
}

export function useModelName(id: string): string {
  return modelName(useModels(), id);
}

export async function chooseSpeechModel(id: string): Promise<void> {
  await changeSettings({ speechModel: id });
  prepareSpeech();
}
