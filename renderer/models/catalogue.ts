import type { ModelInfo } from '../../electron/contract/models';
import { changeSettings, prepareSpeech } from '../engine/app-state';
import { useQuery } from '../engine/query';

export function useModels(): ModelInfo[] {
  return useQuery('listModels', {}, ['state']).data ?? [];
}

export function useModelName(id: string): string {
  return useModels().find((model) => model.id === id)?.name ?? id;
}

export async function chooseSpeechModel(id: string): Promise<void> {
  await changeSettings({ speechModel: id });
  prepareSpeech();
}
