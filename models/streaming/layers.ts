// Each layer has an initial state, an update, and a finish, which is the update in the run marked `last`.
import type { onnx } from 'onnx-proto';
import { NotStreamableError, TO_THE_END, type Signal, type StreamBuilder } from './builder';

export interface Kernel {
  weights: onnx.ITensorProto;
  bias?: onnx.ITensorProto;
  stride: number;
  dilation: number;
  group: number;
  padLeft: number;
  padRight: number;
}

/** As two-dimensional weights, for which ONNX Runtime has its fastest kernels. */
function weightsOf(graph: StreamBuilder, { weights, bias }: Kernel): string[] {
  const [outer, inner, size] = weights.dims!.map(Number) as [number, number, number];
  const names = [graph.reshaped(weights, [outer, inner, 1, size])];
  return bias ? [...names, graph.reshaped(bias, bias.dims!.map(Number))] : names;
}

/** Keeps its last inputs. They start as the left padding, and the finish appends the right padding. */
export function convolution(graph: StreamBuilder, input: Signal, kernel: Kernel): Signal {
  const { stride, dilation, group, padLeft, padRight } = kernel;
  const [channels, , size] = kernel.weights.dims!.map(Number) as [number, number, number];
  const span = (size - 1) * dilation;
  if (stride !== 1 || padLeft + padRight !== span)
    throw new NotStreamableError('a convolution changes the length of its input');
  let padded = input.name;
  if (span > 0) {
    const { now, next } = graph.state(input.channels, padLeft);
    const shape = graph.when('last', [1, input.channels, 1, padRight], [1, input.channels, 1, 0]);
    const zeros = graph.once(`zeros ${shape}`, () => graph.op('ConstantOfShape', [shape]));
    padded = graph.join(now, input.name, zeros);
    graph.slice(padded, -span, TO_THE_END, next);
  }
  const name = graph.op('Conv', [padded, ...weightsOf(graph, kernel)], {
    dilations: [1, dilation],
    group,
  });
  return { name, channels, rate: input.rate, delay: input.delay + padRight };
}

/** Keeps the outputs to which the next input still adds. The finish lets them go. */
export function transposedConvolution(graph: StreamBuilder, input: Signal, kernel: Kernel): Signal {
  const { stride, dilation, group, padLeft, padRight, bias } = kernel;
  const [, inner, size] = kernel.weights.dims!.map(Number) as [number, number, number];
  const channels = inner * group;
  const overlap = size - stride;
  if (dilation !== 1 || padLeft + padRight !== overlap || overlap > stride)
    throw new NotStreamableError('a transposed convolution overlaps more than its neighbour');
  const signal = {
    channels,
    rate: input.rate * stride,
    delay: input.delay * stride + padLeft,
  };
  const full = graph.op('ConvTranspose', [input.name, ...weightsOf(graph, kernel)], {
    strides: [1, stride],
    group,
  });
  if (overlap === 0) return { ...signal, name: full };

  const { now, next } = graph.state(channels, overlap);
  const head = graph.op('Add', [graph.slice(full, 0, overlap), now]);
  const body = graph.slice(full, overlap, graph.when('last', [-padRight || TO_THE_END], [-overlap]));
  // The next run adds the bias to these outputs again.
  const offset = bias ? graph.reshaped(bias, [channels, 1, 1]) : graph.constant(Float32Array.of(0));
  graph.op('Sub', [graph.slice(full, -overlap, TO_THE_END), offset], {}, next);
  const start = graph.when('first', [padLeft], [0]);
  return {
    ...signal,
    name: graph.join(graph.slice(head, start, TO_THE_END), body),
  };
}

/** Holds back the signals that are ahead, so that all give the same stretch of time. The finish lets go. */
export function inStep(graph: StreamBuilder, signals: Signal[]): Signal[] {
  if (signals.some(({ rate }) => rate !== signals[0]!.rate))
    throw new NotStreamableError('it combines signals of different rates');
  const delay = Math.max(...signals.map((signal) => signal.delay));
  return signals.map((signal) => {
    const ahead = delay - signal.delay;
    if (ahead === 0) return signal;
    const name = graph.once(`held ${signal.name} ${ahead}`, () => {
      const { now, next } = graph.state(signal.channels, 0);
      const all = graph.join(now, signal.name);
      graph.slice(all, -ahead, TO_THE_END, next);
      return graph.slice(all, 0, graph.when('last', [TO_THE_END], [-ahead]));
    });
    return { ...signal, name, delay };
  });
}
