import { onnx } from 'onnx-proto';
import { subgraph } from '../onnx/subgraph';
import { NotStreamableError } from '../streaming/builder';
import { streamingGraph, type StreamingGraph } from '../streaming/rewrite';

/** A Piper voice in two parts. `front` reads the whole sentence and gives its frames; the rest makes sound. */
export type PiperGraphs =
  | { method: 'exact'; front: Uint8Array; back: StreamingGraph }
  | { method: 'windows'; front: Uint8Array; back: Uint8Array; frames: string };

/** The values of a VITS graph at which it can be cut. */
function landmarks(
  graph: onnx.IGraphProto,
): Record<'prior' | 'mask' | 'latent' | 'audio', string | undefined> {
  const nodes = graph.node!;
  const maker = (name?: string): onnx.INodeProto | undefined =>
    nodes.find((node) => node.output![0] === name);
  const reader = (name?: string): onnx.INodeProto | undefined =>
    nodes.find((node) => node.input!.includes(name!));
  const latent = reader(VOCODER_WEIGHTS)?.input![0];
  // The prior is the encoder's mean plus the last noise drawn, after that has been scaled.
  let step = nodes.filter((node) => node.opType === 'RandomNormalLike').at(-1);
  while (step && step.opType !== 'Add') step = reader(step.output![0]);
  const last = maker(graph.output![0]!.name!);
  return {
    prior: step?.output![0],
    mask: maker(latent)?.opType === 'Mul' ? maker(latent)!.input![1] : undefined,
    latent,
    audio: last?.opType === 'Unsqueeze' ? last.input![0] : last?.output![0],
  };
}

const VOCODER_WEIGHTS = 'dec.conv_pre.weight';

/** Undefined when the voice has no vocoder that can be told from the rest. */
export function piperGraphs(file: Uint8Array): PiperGraphs | undefined {
  const model = onnx.ModelProto.decode(file);
  const { prior, mask, latent, audio } = landmarks(model.graph!);
  if (!latent || !audio) return undefined;
  const inputChannels = Number(
    model.graph!.initializer!.find(({ name }) => name === VOCODER_WEIGHTS)!.dims![1],
  );
  try {
    // The flow between the prior and the vocoder is convolutional too, and a quarter of the work.
    const input = prior && mask ? prior : latent;
    const back = streamingGraph(model, {
      input,
      output: audio,
      inputChannels,
      mask,
    });
    return { method: 'exact', front: subgraph(model, [], [input]), back };
  } catch (error) {
    if (!(error instanceof NotStreamableError)) throw error;
    const [front, back] = [subgraph(model, [], [latent]), subgraph(model, [latent], [audio])];
    return { method: 'windows', front, back, frames: latent };
  }
}
