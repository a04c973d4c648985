import type { GraphWriter } from '../onnx/graph';
import type { Linear } from '../onnx/linear';
import type { Safetensors } from './safetensors';

export function readLinear(weights: Safetensors, name: string): Linear {
  const { data, shape } = weights.read(`${name}.weight`);
  const bias = weights.has(`${name}.bias`) ? weights.read(`${name}.bias`).data : new Float32Array(shape[0]!);
  return { weight: data, bias };
}

export function addNorm(graph: GraphWriter, weights: Safetensors, name: string, x: string): string {
  const [scale, bias] = ['weight', 'bias'].map((part) =>
    graph.constant(weights.read(`${name}.${part}`).data),
  );
  return graph.op('LayerNormalization', [x, scale!, bias!], { epsilon: { float: 1e-5 } });
}
