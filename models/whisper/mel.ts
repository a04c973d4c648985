import { melFilters } from '../mel-filters';
import type { GraphWriter } from '../onnx/graph';

const WINDOW = 400;
const HOP = 160;
const BINS = WINDOW / 2 + 1;

/** The graph's input for `melFrames` frames: the audio, mirrored before its start and followed by silence. */
export function melInput(samples: Float32Array, melFrames: number): Float32Array {
  const half = WINDOW / 2;
  const input = new Float32Array((melFrames - 1) * HOP + WINDOW);
  input.set(samples.subarray(0, input.length - half), half);
  for (let i = 1; i <= half; i++) input[half - i] = input[half + i]!;
  return input;
}

/** A Hann-windowed Fourier transform as convolution kernels: every cosine, then every sine. */
function fourierKernels(): Float32Array {
  return Float32Array.from({ length: 2 * BINS * WINDOW }, (_, index) => {
    const row = Math.floor(index / WINDOW);
    const turn = (2 * Math.PI * (index % WINDOW)) / WINDOW;
    return (0.5 - 0.5 * Math.cos(turn)) * (row < BINS ? Math.cos(turn * row) : Math.sin(turn * (row - BINS)));
  });
}

/** Whisper's features, from `melInput` as [1, 1, samples] to [1, melBins, frames]. */
export function addLogMel(graph: GraphWriter, audio: string, melBins: number): string {
  const kernels = graph.constant(fourierKernels(), [2 * BINS, 1, WINDOW]);
  const spectrum = graph.op('Conv', [audio, kernels], { strides: [HOP] });
  const squares = graph.ops('Split', [graph.op('Mul', [spectrum, spectrum])], { axis: 1, num_outputs: 2 }, 2);
  const mel = graph.op('MatMul', [
    graph.constant(melFilters(melBins, WINDOW), [melBins, BINS]),
    graph.op('Add', squares),
  ]);
  const ln = graph.op('Log', [graph.op('Max', [mel, graph.scalar(1e-10)])]);
  const quarterLog10 = graph.op('Mul', [ln, graph.scalar(0.25 / Math.LN10)]);
  const floor = graph.op('Sub', [graph.op('ReduceMax', [quarterLog10]), graph.scalar(2)]);
  return graph.op('Add', [graph.op('Max', [quarterLog10, floor]), graph.scalar(1)]);
}
