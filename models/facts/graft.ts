import { createHash } from 'node:crypto';
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onnx } from 'onnx-proto';

const PUBLISHED = 'onnx/model_quantized.onnx';

/** An adapter node that makes a value of the published graph takes its place, and reads it as `…/published`. */
function graft(published: Uint8Array, adapter: Uint8Array): Uint8Array {
  const model = onnx.ModelProto.decode(published);
  const graph = model.graph!;
  const added = onnx.ModelProto.decode(adapter).graph!;
  const replaced = new Set(added.node!.flatMap((node) => node.output!));
  for (const node of graph.node!) {
    node.output = node.output!.map((name) => (replaced.has(name) ? `${name}/published` : name));
  }
  graph.node!.push(...added.node!);
  graph.initializer!.push(...added.initializer!);
  graph.input!.push(...added.input!);
  graph.output = added.output;
  return onnx.ModelProto.encode(model).finish();
}

/** MiniLM with the adapter in it. The file is built once, beside the download; a read-only cache gets bytes. */
export function adaptedModel(folder: string, adapter: Uint8Array): string | Uint8Array {
  const name = `adapted-${createHash('sha256').update(adapter).digest('hex').slice(0, 12)}.onnx`;
  const path = join(folder, name);
  if (existsSync(path)) return path;
  const bytes = graft(readFileSync(join(folder, PUBLISHED)), adapter);
  const staged = `${path}.${process.pid}`;
  try {
    writeFileSync(staged, bytes, { flush: true });
    renameSync(staged, path);
  } catch {
    if (existsSync(staged)) rmSync(staged);
    return bytes;
  }
  return path;
}
