import { onnx } from 'onnx-proto';
import type { Target } from './encoder';

export function rewriteEncoder(
  bytes: Buffer,
  _file: string,
  _target: Target,
): { graph?: Uint8Array; metadata: Record<string, string> } {
  const model = onnx.ModelProto.decode(bytes);
  return { metadata: Object.fromEntries(model.metadataProps.map(({ key, value }) => [key, value])) };
}
