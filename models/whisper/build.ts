import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readWhisperConfig } from './config';
import { writeDecoder } from './decoder-graph';
import { writeEncoder } from './encoder-graph';
import type { GraphVariant } from './graphs';
import { readPieces } from './pieces';
import { groupPositions } from './position-groups';
import { Safetensors } from './safetensors';

/** Writes everything that running the checkpoint in `modelFolder` needs into `graphFolder`. */
export async function buildGraphs(
  modelFolder: string,
  graphFolder: string,
  variant: GraphVariant,
): Promise<void> {
  const config = readWhisperConfig(modelFolder);
  const pieces = readPieces(modelFolder, config.vocabularySize);
  const weights = new Safetensors(modelFolder);
  try {
    writeEncoder(join(graphFolder, 'encoder.onnx'), config, weights, variant);
    const format = variant === 'float' ? 'float' : 'int8-blocks';
    writeDecoder(join(graphFolder, 'decoder.onnx'), config, pieces.special, weights, format);
    const groups = await groupPositions(join(graphFolder, 'encoder.onnx'), config);
    writeFileSync(join(graphFolder, 'position-groups.json'), JSON.stringify(groups));
    writeFileSync(join(graphFolder, 'pieces.json'), JSON.stringify(pieces));
  } finally {
    weights.close();
  }
}
