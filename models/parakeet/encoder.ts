import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rewriteEncoder, type Variant } from './rewrite';
import { hasExactSignedKernels } from './signed-weights';

export interface PreparedEncoder {
  path: string;
  /** ONNX Runtime for Node does not give a model's own metadata. */
  metadata: Record<string, string>;
}

/** Raise this when a change to the rewriting makes the cached graphs wrong. */
const GRAPH_VERSION = 1;

function writeInOneStep(path: string, content: Uint8Array | string): void {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, content);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

export async function variantFor(provider: string): Promise<Variant> {
  if (provider !== 'cpu') return 'float';
  return (await hasExactSignedKernels()) ? 'signed' : 'unsigned';
}

/** An int8 encoder is rewritten on first use, into files beside it. A float one runs as it is. */
export function prepareEncoder(folder: string, file: string, variant: Variant): PreparedEncoder {
  const name = `${file}.${variant}-v${GRAPH_VERSION}`;
  const stem = join(folder, name);
  if (!existsSync(`${stem}.json`)) {
    const bytes = readFileSync(join(folder, file));
    const weightsFile = variant === 'signed' ? `${name}.data` : file;
    const { graph, metadata } = rewriteEncoder(bytes, { file, weightsFile, variant });
    if (graph && weightsFile !== file) writeInOneStep(join(folder, weightsFile), bytes);
    if (graph) writeInOneStep(`${stem}.onnx`, graph);
    writeInOneStep(`${stem}.json`, JSON.stringify(metadata));
  }
  return {
    path: existsSync(`${stem}.onnx`) ? `${stem}.onnx` : join(folder, file),
    metadata: JSON.parse(readFileSync(`${stem}.json`, 'utf8')) as Record<string, string>,
  };
}
