import type { GraphWriter } from '../onnx/graph';
import { addLinear, scaled, type Linear } from '../onnx/linear';
import type { WhisperConfig } from './config';

/** Self-attention over [1, frames, width], given its query, key, value and output layers. */
export type Attention = (x: string, layers: [Linear, Linear, Linear, Linear]) => string;

/** In standard operators, which every GPU provider runs. `bias` is [frames], and is added to each key's scores. */
export function plainAttention(graph: GraphWriter, { width, heads }: WhisperConfig, bias: string): Attention {
  const size = width / heads;
  return (x, [query, key, value, output]) => {
    const project = (layer: Linear, ...order: number[]): string =>
      graph.transpose(graph.reshape(addLinear(graph, x, layer, 'float'), 1, -1, heads, size), ...order);
    const scores = graph.op('MatMul', [
      project(scaled(query, size ** -0.5), 0, 2, 1, 3),
      project(key, 0, 2, 3, 1),
    ]);
    const mixed = graph.op('MatMul', [
      graph.op('Softmax', [graph.op('Add', [scores, bias])]),
      project(value, 0, 2, 1, 3),
    ]);
    return addLinear(graph, graph.reshape(graph.transpose(mixed, 0, 2, 1, 3), 1, -1, width), output, 'float');
  };
}

/** Follows each run of `run` values with `extra` copies of `filler`. */
function spaced(values: Float32Array, run: number, extra: number, filler = 0): Float32Array {
  const result = new Float32Array((values.length / run) * (run + extra)).fill(filler);
  for (let at = 0; at < values.length / run; at++)
    result.set(values.subarray(at * run, (at + 1) * run), at * (run + extra));
  return result;
}

/**
 * For the CPU. ONNX Runtime's fast kernel takes no bias, so each head gets one more channel, in which the
 * query is a constant and the key is the bias. Their product adds the bias to the score.
 */
export function fusedAttention(graph: GraphWriter, { width, heads }: WhisperConfig, bias: string): Attention {
  const size = width / heads;
  const widened = ({ weight, bias: offsets }: Linear, constant = 0): Linear => ({
    weight: spaced(weight, size * width, width),
    bias: spaced(offsets, size, 1, constant),
  });
  const extraChannels = graph.constant(spaced(new Float32Array(width), size, 1, 1));
  const keyBias = graph.op('Mul', [graph.reshape(bias, -1, 1), extraChannels]);
  return (x, [query, key, value, output]) => {
    const inputs = [
      addLinear(graph, x, widened(query, Math.sqrt(size)), 'int8'),
      graph.op('Add', [addLinear(graph, x, widened(key), 'int8'), keyBias]),
      addLinear(graph, x, widened(value), 'int8'),
    ];
    const mixed = graph.op('com.microsoft.MultiHeadAttention', inputs, {
      num_heads: heads,
      scale: { float: size ** -0.5 },
    });
    return addLinear(graph, mixed, { ...output, weight: spaced(output.weight, size, 1) }, 'int8');
  };
}
