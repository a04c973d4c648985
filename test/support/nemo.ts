import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RecognitionRequest } from '../../electron/asr/recogniser';
import { FIXTURES } from './needs';
import { scratchFolder } from './scratch';

export type SmallModel = 'parakeet' | 'nemotron';

/** A copy, because loading writes beside the files. With `float`, the int8 files are left out. */
export function smallModel(
  name: SmallModel,
  precision: 'int8' | 'float' = 'int8',
  parent = scratchFolder(),
): string {
  const folder = join(parent, name);
  const filter = (path: string) => precision === 'int8' || !path.endsWith('.int8.onnx');
  cpSync(join(FIXTURES, 'nemo', name), folder, { recursive: true, filter });
  return folder;
}

/** What onnx-asr or NeMo gave on that model: see test/fixtures/nemo/recipe/references.py. */
export function referenceOf(name: SmallModel) {
  return JSON.parse(readFileSync(join(FIXTURES, `nemo/${name}-reference.json`), 'utf8'));
}

export function requestOf(
  samples: Float32Array,
  changes: Partial<RecognitionRequest> = {},
): RecognitionRequest {
  return { utterance: crypto.randomUUID(), samples, final: true, language: null, vocabulary: [], ...changes };
}
