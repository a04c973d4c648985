import type { ModelInfo } from '../electron/contract/models';
import { isInstalled, modelEntries } from './cache';

export function listModels(): ModelInfo[] {
  return modelEntries().map(({ id, kind, name, bytes, licence }) => {
    return { id, kind, name, bytes, licence, installed: isInstalled(id) };
  });
}
