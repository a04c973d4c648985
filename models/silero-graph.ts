import { readFileSync } from 'node:fs';
import { onnx } from 'onnx-proto';
import { GraphWriter } from './onnx/graph';
import { addLinear, type Linear } from './onnx/linear';

const INPUT_SAMPLES = 576;
const FOURIER_WINDOW = 256;
const FOURIER_STEPS = 4;
const HIDDEN = 128;

/** The 16 kHz network's weights, which the published file keeps as constants in one branch of an If. */
function readWeights(path: string): (name: string) => Float32Array {
  const { graph } = onnx.ModelProto.decode(readFileSync(path));
  const choice = graph?.node?.find((node) => node.opType === 'If');
  const nodes = choice?.attribute?.find((attribute) => attribute.name === 'then_branch')?.g?.node ?? [];
  return (name) => {
    const bytes = nodes.find((node) => node.output?.[0]?.endsWith(`_${name}`))?.attribute?.[0]?.t?.rawData;
    if (!bytes) throw new Error(`${path} has no weight ${name}.`);
    return new Float32Array(Uint8Array.from(bytes).buffer);
  };
}

/** A convolution of width 3 over a few steps, as one matrix over [steps × channels]. */
function unrolled(kernel: Float32Array, bias: Float32Array, steps: number, stride: number): Linear {
  const [outputs, inputs] = [bias.length, kernel.length / bias.length / 3];
  const rows = Math.ceil(steps / stride) * outputs;
  const weight = Float32Array.from({ length: rows * steps * inputs }, (_, index) => {
    const [row, column] = [Math.floor(index / (steps * inputs)), index % (steps * inputs)];
    const tap = Math.floor(column / inputs) - Math.floor(row / outputs) * stride + 1;
    return tap >= 0 && tap < 3 ? kernel[((row % outputs) * inputs + (column % inputs)) * 3 + tap]! : 0;
  });
  return { weight, bias: Float32Array.from({ length: rows }, (_, row) => bias[row % outputs]!) };
}

/** PyTorch orders an LSTM's gates input, forget, cell, output. ONNX wants input, output, forget, cell. */
function reorderGates(...weights: Float32Array[]): Float32Array {
  const gates = weights.flatMap((weight) =>
    [0, 3, 1, 2].map((gate) => [
      ...weight.subarray((gate * weight.length) / 4, ((gate + 1) * weight.length) / 4),
    ]),
  );
  return Float32Array.from(gates.flat());
}

/**
 * Rewrites Silero to judge many frames of one stream in a run, where the published graph takes one.
 * `audio` is [frames, 576]: 64 samples of context, then the frame.
 */
export function writeSilero(publishedPath: string, path: string): void {
  const weight = readWeights(publishedPath);
  const graph = new GraphWriter(path);

  const taps = Int32Array.from({ length: FOURIER_STEPS * FOURIER_WINDOW }, (_, index) => {
    const sample = Math.floor(index / FOURIER_WINDOW) * (FOURIER_WINDOW / 2) + (index % FOURIER_WINDOW);
    return sample < INPUT_SAMPLES ? sample : 2 * (INPUT_SAMPLES - 1) - sample;
  });
  const audio = graph.input('audio', 'float32', ['frames', INPUT_SAMPLES]);
  const windows = graph.reshape(
    graph.op('Gather', [audio, graph.constant(taps)], { axis: 1 }),
    -1,
    FOURIER_WINDOW,
  );
  const basis = { weight: weight('stft.forward_basis_buffer'), bias: new Float32Array(FOURIER_WINDOW + 2) };
  const spectrum = addLinear(graph, windows, basis, 'float');
  const squares = graph.ops('Split', [graph.op('Mul', [spectrum, spectrum])], { axis: 1, num_outputs: 2 }, 2);
  let x = graph.reshape(
    graph.op('Sqrt', [graph.op('Add', squares)]),
    -1,
    FOURIER_STEPS * (FOURIER_WINDOW / 2 + 1),
  );

  let steps = FOURIER_STEPS;
  for (const [index, stride] of [1, 2, 2, 1].entries()) {
    const name = `encoder.${index}.reparam_conv`;
    const layer = unrolled(weight(`${name}.weight`), weight(`${name}.bias`), steps, stride);
    x = graph.op('Relu', [addLinear(graph, x, layer, 'float')]);
    steps = Math.ceil(steps / stride);
  }

  const gates = (name: string): string =>
    graph.constant(reorderGates(weight(`decoder.rnn.${name}`)), [1, 4 * HIDDEN, HIDDEN]);
  const biases = reorderGates(weight('decoder.rnn.bias_ih'), weight('decoder.rnn.bias_hh'));
  const state = ['hidden', 'cell'].map((name) => graph.input(name, 'float32', [1, 1, HIDDEN]));
  const [sequence, hidden, cell] = graph.ops(
    'LSTM',
    [
      graph.reshape(x, -1, 1, HIDDEN),
      gates('weight_ih'),
      gates('weight_hh'),
      graph.constant(biases, [1, 8 * HIDDEN]),
      '',
      ...state,
    ],
    { hidden_size: HIDDEN },
    3,
  );
  const head = { weight: weight('decoder.decoder.2.weight'), bias: weight('decoder.decoder.2.bias') };
  const logits = addLinear(graph, graph.op('Relu', [graph.reshape(sequence!, -1, HIDDEN)]), head, 'float');
  graph.output('probabilities', graph.op('Sigmoid', [logits]));
  graph.output('next_hidden', hidden!);
  graph.output('next_cell', cell!);
  graph.finish();
}
