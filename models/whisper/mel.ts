import { SAMPLE_RATE } from '../../electron/contract/clock';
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

/** Triangles of equal area on Slaney's mel scale, which is linear up to 1 kHz and logarithmic above. */
function melFilters(melBins: number): Float32Array {
  const logStep = Math.log(6.4) / 27;
  const topMel = 15 + Math.log(SAMPLE_RATE / 2 / 1000) / logStep;
  const edgeHz = (index: number): number => {
    const mel = (topMel * index) / (melBins + 1);
    return mel < 15 ? (mel * 200) / 3 : 1000 * Math.exp(logStep * (mel - 15));
  };
  return Float32Array.from({ length: melBins * BINS }, (_, index) => {
    const band = Math.floor(index / BINS);
    const hz = ((index % BINS) * SAMPLE_RATE) / WINDOW;
    const [low, middle, high] = [edgeHz(band), edgeHz(band + 1), edgeHz(band + 2)];
    const height = Math.min((hz - low) / (middle - low), (high - hz) / (high - middle));
    return (Math.max(0, height) * 2) / (high - low);
  });
}

/** Whisper's features, from `melInput` as [1, 1, samples] to [1, melBins, frames]. */
export function addLogMel(graph: GraphWriter, audio: string, melBins: number): string {
  const kernels = graph.constant(fourierKernels(), [2 * BINS, 1, WINDOW]);
  const spectrum = graph.op('Conv', [audio, kernels], { strides: [HOP] });
  const squares = graph.ops('Split', [graph.op('Mul', [spectrum, spectrum])], { axis: 1, num_outputs: 2 }, 2);
  const mel = graph.op('MatMul', [
    graph.constant(melFilters(melBins), [melBins, BINS]),
    graph.op('Add', squares),
  ]);
  const ln = graph.op('Log', [graph.op('Max', [mel, graph.scalar(1e-10)])]);
  const quarterLog10 = graph.op('Mul', [ln, graph.scalar(0.25 / Math.LN10)]);
  const floor = graph.op('Sub', [graph.op('ReduceMax', [quarterLog10]), graph.scalar(2)]);
  return graph.op('Add', [graph.op('Max', [quarterLog10, floor]), graph.scalar(1)]);
}
