import type { GraphWriter } from './graph';

/** `y = x · weightᵀ + bias`, with one row of `weight` for each output, as PyTorch stores it. */
export interface Linear {
  weight: Float32Array;
  bias: Float32Array;
}

/**
 * - `float`: exact, and runs on every provider.
 * - `int8`: one scale for each output, and one for all inputs. The fastest on a CPU for many rows.
 * - `int8-rows`: the same with a scale for each input row, for a GELU's output, where a few rows are huge.
 * - `int8-blocks`: scales for each block of weights and inputs, so a row's result ignores the other rows.
 */
export type WeightFormat = 'float' | 'int8' | 'int8-rows' | 'int8-blocks';

/** Joins layers that read the same input into one. */
export function stack(layers: Linear[]): Linear {
  const join = (parts: Float32Array[]): Float32Array => {
    const all = new Float32Array(parts.reduce((sum, part) => sum + part.length, 0));
    parts.reduce((offset, part) => (all.set(part, offset), offset + part.length), 0);
    return all;
  };
  return { weight: join(layers.map((l) => l.weight)), bias: join(layers.map((l) => l.bias)) };
}

export function scaled({ weight, bias }: Linear, factor: number): Linear {
  return { weight: weight.map((value) => value * factor), bias: bias.map((value) => value * factor) };
}

/** Rounds each run of `size` weights to whole numbers up to `limit`, with one scale for the run. */
function quantise(
  weight: Float32Array,
  size: number,
  limit: number,
): { values: Int8Array; scales: Float32Array } {
  const values = new Int8Array(weight.length);
  const scales = new Float32Array(weight.length / size);
  for (let run = 0; run < scales.length; run++) {
    const end = (run + 1) * size;
    let peak = 1e-12;
    for (let i = end - size; i < end; i++) peak = Math.max(peak, Math.abs(weight[i]!));
    scales[run] = peak / limit;
    for (let i = end - size; i < end; i++) values[i] = Math.floor((weight[i]! * limit) / peak + 0.5);
  }
  return { values, scales };
}

function transposeInto<Data extends Float32Array | Int8Array>(to: Data, from: Data, rows: number): Data {
  const columns = from.length / rows;
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) to[column * rows + row] = from[row * columns + column]!;
  }
  return to;
}

export function addLinear(
  graph: GraphWriter,
  x: string,
  { weight, bias }: Linear,
  format: WeightFormat,
): string {
  const outputs = bias.length;
  const inputs = weight.length / outputs;
  const offset = graph.constant(bias);
  if (format === 'float') {
    const matrix = graph.constant(transposeInto(new Float32Array(weight.length), weight, outputs), [
      inputs,
      outputs,
    ]);
    return graph.op('Add', [graph.op('MatMul', [x, matrix]), offset]);
  }
  if (format === 'int8-blocks') {
    const size = [128, 64, 32, 16].find((candidate) => inputs % candidate === 0)!;
    const { values, scales } = quantise(weight, size, 127);
    // MatMulNBits stores each weight plus 128.
    const unsigned = new Uint8Array(values.buffer);
    for (let i = 0; i < unsigned.length; i++) unsigned[i]! ^= 128;
    const blocks = [outputs, inputs / size];
    return graph.op(
      'com.microsoft.MatMulNBits',
      [x, graph.constant(unsigned, [...blocks, size]), graph.constant(scales, blocks), '', '', offset],
      { K: inputs, N: outputs, bits: 8, block_size: size, accuracy_level: 4 },
    );
  }
  // Seven bits lose nothing measurable, and keep the sums from overflowing on CPUs without VNNI.
  const { values, scales } = quantise(weight, inputs, 63);
  const matrix = graph.constant(transposeInto(new Int8Array(values.length), values, outputs), [
    inputs,
    outputs,
  ]);
  if (format === 'int8-rows') {
    const peak = graph.op('Add', [graph.op('ReduceMax', [x, graph.integers(-1)]), graph.scalar(0.5)]);
    const y = graph.op('com.microsoft.DynamicQuantizeMatMul', [
      graph.op('Div', [x, peak]),
      matrix,
      graph.constant(scales),
    ]);
    return graph.op('Add', [graph.op('Mul', [y, peak]), offset]);
  }
  return graph.op('com.microsoft.DynamicQuantizeMatMul', [x, matrix, graph.constant(scales), '', offset]);
}
