import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { modelEntry } from '../../models/cache';
import { VOICES } from '../contract/voice';

export type VoiceFiles =
  { family: 'piper'; model: string } | { family: 'kokoro'; folder: string; style: string; accent: string };

/** Downloads the voice's model through `install` if it is not there. A model's id names its first voice. */
export async function findVoice(
  id: string,
  distFolder: string,
  install: (model: string) => Promise<string>,
): Promise<VoiceFiles> {
  if (id.endsWith('.onnx')) {
    if (!existsSync(id)) throw new Error(`There is no voice file at ${resolve(id)}.`);
    return { family: 'piper', model: resolve(id) };
  }
  const voice = VOICES.find((each) => each.id === id || each.model === id);
  if (!voice) {
    const known = VOICES.map((each) => each.id).join(', ');
    throw new Error(`There is no voice "${id}". Choose from ${known}, or give a Piper voice's .onnx file.`);
  }
  const folder = await install(voice.model);
  const { family, files } = modelEntry(voice.model);
  if (family === 'piper') return { family, model: join(folder, files[0]!.path) };
  // A style's first letter is its accent: American or British.
  const style = voice.id.replace('kokoro-', '');
  const accent = style.startsWith('a') ? 'en-us' : 'en';
  return {
    family: 'kokoro',
    folder,
    style: join(distFolder, 'kokoro', `${style}.bin`),
    accent,
  };
}
