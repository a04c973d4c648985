import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { InferenceSession } from 'onnxruntime-node';
import { openSession, type Placement } from '../../../models/onnx/session';
import { readWhisperConfig, type WhisperConfig } from '../../../models/whisper/config';
import type { Pieces } from '../../../models/whisper/pieces';
import { Safetensors } from '../../../models/whisper/safetensors';

/** One loaded checkpoint. */
export interface WhisperModel {
  config: WhisperConfig;
  pieces: Pieces;
  positionGroups: number[][];
  encoder: InferenceSession;
  decoder: InferenceSession;
  /** Whether the encoder's output stays in GPU memory, where rows cannot be gathered into a batch. */
  onDevice: boolean;
  /** Writes a token's embedding plus its position's into `target`. */
  embed(token: number, position: number, target: Float32Array): void;
  release(): Promise<void>;
}

export async function openWhisper(
  modelFolder: string,
  graphFolder: string,
  placement: Placement,
): Promise<WhisperModel> {
  const config = readWhisperConfig(modelFolder);
  const onDevice = placement.provider === 'webgpu';
  const encoder = await openSession(
    join(graphFolder, 'encoder.onnx'),
    placement,
    onDevice ? { preferredOutputLocation: 'gpu-buffer' } : {},
  );
  const decoder = await openSession(join(graphFolder, 'decoder.onnx'), placement);
  // A meeting uses few of the token embeddings, so they are read from the checkpoint and not held in memory.
  const weights = new Safetensors(modelFolder);
  const positions = weights.read('decoder.embed_positions.weight').data;
  return {
    config,
    pieces: JSON.parse(readFileSync(join(graphFolder, 'pieces.json'), 'utf8')),
    positionGroups: JSON.parse(readFileSync(join(graphFolder, 'position-groups.json'), 'utf8')),
    encoder,
    decoder,
    onDevice,
    embed(token, position, target) {
      const row = weights.rows('decoder.embed_tokens.weight', token, 1);
      for (let i = 0; i < row.length; i++) target[i] = row[i]! + positions[position * row.length + i]!;
    },
    async release() {
      weights.close();
      await Promise.all([encoder.release(), decoder.release()]);
    },
  };
}
