import { copyFileSync, mkdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SPEAKER_MODEL } from '../../electron/contract/speakers';
import { MANIFEST_FILE, modelEntry } from '../../models/cache';
import { installModel } from '../../models/install';
import { FIXTURES } from './needs';

/** A small model with the published one's interface. Its recipe is beside it. */
export const SMALL_SPEAKER_MODEL = join(FIXTURES, 'speakers/voices.onnx');

/** Makes `folder` a model cache with the default models, and with `speakerFile`, if any, as the speaker model. */
export async function fillModelCache(folder: string, speakerFile?: string) {
  for (const id of ['whisper-base', 'minilm'])
    symlinkSync(await installModel(id), join(folder, id), 'junction');
  if (speakerFile) addSpeakerModel(folder, speakerFile);
  return folder;
}

export function addSpeakerModel(folder: string, speakerFile: string) {
  const entry = modelEntry(SPEAKER_MODEL);
  const files = [{ path: entry.files[0]!.path, bytes: statSync(speakerFile).size }];
  mkdirSync(join(folder, entry.id));
  copyFileSync(speakerFile, join(folder, entry.id, files[0]!.path));
  writeFileSync(join(folder, entry.id, MANIFEST_FILE), JSON.stringify({ ...entry, files }));
}
