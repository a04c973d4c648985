import { GraphWriter } from '../onnx/graph';
import { addLinear, type Linear, type WeightFormat } from '../onnx/linear';
import type { WhisperConfig } from './config';
import { fusedAttention, plainAttention } from './encoder-attention';
import { addNorm, readLinear } from './layers';
import { addLogMel } from './mel';
import type { Safetensors } from './safetensors';

function addStem(graph: GraphWriter, weights: Safetensors, features: string): string {
  let x = features;
  for (const stride of [1, 2]) {
    const kernel = weights.read(`encoder.conv${stride}.weight`);
    const bias = graph.constant(weights.read(`encoder.conv${stride}.bias`).data);
    x = graph.op('Conv', [x, graph.constant(kernel.data, kernel.shape), bias], {
      pads: [1, 1],
      strides: [stride],
    });
    x = graph.op('Gelu', [x]);
  }
  return graph.transpose(x, 0, 2, 1);
}

/**
 * Audio in, and each decoder layer's cross-attention keys and values out, as [1, heads, frames, size].
 * It takes any length: `frames` picks stem frames, and `positions` places each in the 30 s window.
 * `bias` is added to the attention scores, so that one frame can stand for several.
 */
export function writeEncoder(
  path: string,
  config: WhisperConfig,
  weights: Safetensors,
  format: WeightFormat,
): void {
  const graph = new GraphWriter(path);
  const linear = (name: string, x: string, as = format): string =>
    addLinear(graph, x, readLinear(weights, name), as);

  const features = addLogMel(graph, graph.input('audio', 'float32', [1, 1, 'samples']), config.melBins);
  const table = weights.read('encoder.embed_positions.weight');
  let x = graph.op('Add', [
    graph.op('Gather', [addStem(graph, weights, features), graph.input('frames', 'int32', ['frames'])], {
      axis: 1,
    }),
    graph.op('Gather', [
      graph.constant(table.data, table.shape),
      graph.input('positions', 'int32', ['frames']),
    ]),
  ]);
  const bias = graph.input('bias', 'float32', ['frames']);
  const attend = (format === 'float' ? plainAttention : fusedAttention)(graph, config, bias);

  for (let index = 0; index < config.encoderLayers; index++) {
    const layer = `encoder.layers.${index}`;
    const normal = addNorm(graph, weights, `${layer}.self_attn_layer_norm`, x);
    const part = (name: string): Linear => readLinear(weights, `${layer}.self_attn.${name}_proj`);
    x = graph.op('Add', [x, attend(normal, [part('q'), part('k'), part('v'), part('out')])]);
    const wide = linear(`${layer}.fc1`, addNorm(graph, weights, `${layer}.final_layer_norm`, x));
    x = graph.op('Add', [
      x,
      linear(`${layer}.fc2`, graph.op('Gelu', [wide]), format === 'int8' ? 'int8-rows' : format),
    ]);
  }

  x = addNorm(graph, weights, 'encoder.layer_norm', graph.output('states', x));
  for (let index = 0; index < config.decoderLayers; index++) {
    for (const part of ['k', 'v']) {
      const projected = linear(`decoder.layers.${index}.encoder_attn.${part}_proj`, x);
      const heads = graph.reshape(projected, 1, -1, config.heads, config.width / config.heads);
      graph.output(`audio_${part}${index}`, graph.transpose(heads, 0, 2, 1, 3));
    }
  }
  graph.finish();
}
