import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** The files of a NeMo transducer in ONNX. Without a `joiner`, the decoder's graph holds that too. */
export type Layout = { tokens: string; encoder: string; decoder: string } & (
  { joiner: string } | { joiner?: never }
);

/** The names that onnx-asr reads, then those of sherpa-onnx. The smaller int8 files come first. */
export const LAYOUTS: Layout[] = ['.int8.onnx', '.onnx'].flatMap((suffix) => [
  { tokens: 'vocab.txt', encoder: `encoder-model${suffix}`, decoder: `decoder_joint-model${suffix}` },
  {
    tokens: 'tokens.txt',
    encoder: `encoder${suffix}`,
    decoder: `decoder${suffix}`,
    joiner: `joiner${suffix}`,
  },
]);

/** Where the two exporters put the weights of a float encoder, which is past protobuf's 2 GB limit. */
export function externalWeightNames(encoder: string): string[] {
  return [`${encoder}.data`, ...['.data', '.weights'].map((suffix) => encoder.replace(/\.onnx$/, suffix))];
}

export function findLayout(folder: string): Layout {
  const layout = LAYOUTS.find((names) =>
    Object.values(names).every((name) => existsSync(join(folder, name))),
  );
  if (!layout) throw new Error(`${folder} lacks the files of a Parakeet model. Install the model again.`);
  return layout;
}
