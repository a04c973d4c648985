import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export type Target = 'cpu' | 'gpu';

export interface PreparedEncoder {
  path: string;
  /** ONNX Runtime for Node does not give a model's own metadata. */
  metadata: Record<string, string>;
}

/** Raise this when a change to the rewriting makes the cached graphs wrong. */
const GRAPH_VERSION = 1;

function writeInOneStep(path: string, content: Uint8Array | string): void {
  writeFileSync(`${path}.${process.pid}.tmp`, content);
  renameSync(`${path}.${process.pid}.tmp`, path);
}

/** The encoder as it runs best on the target. An int8 one is rewritten on first use, into a file beside it. */
export async function prepareEncoder(folder: string, file: string, target: Target): Promise<PreparedEncoder> {
  const stem = join(folder, `${file}.${target}-v${GRAPH_VERSION}`);
  if (!existsSync(`${stem}.json`)) {
    const { graph, metadata } = (await import('./rewrite')).rewriteEncoder(
      readFileSync(join(folder, file)),
      file,
      target,
    );
    if (graph) writeInOneStep(`${stem}.onnx`, graph);
    writeInOneStep(`${stem}.json`, JSON.stringify(metadata));
  }
  return {
    path: existsSync(`${stem}.onnx`) ? `${stem}.onnx` : join(folder, file),
    metadata: JSON.parse(readFileSync(`${stem}.json`, 'utf8')) as Record<string, string>,
  };
}
