import { onnx } from 'onnx-proto';
import { encodeGraph, floatValue, nodesBetween } from '../onnx/subgraph';
import { NotStreamableError, StreamBuilder, TO_THE_END, type Signal, type StateSpec } from './builder';
import { convolution, inStep, transposedConvolution, type Kernel } from './layers';

/** Takes `frames`, the flags `first` and `last`, and the states. Gives `samples` and the next states. */
export interface StreamingGraph {
  bytes: Uint8Array;
  states: StateSpec[];
  inputChannels: number;
  /** Output samples for each input frame. */
  rate: number;
  /** The first run needs more frames than this, unless it is also the last. */
  lookaheadFrames: number;
}

export interface Cut {
  /** Values of shape [1, channels, time]. */
  input: string;
  output: string;
  inputChannels: number;
  /** A padding mask, which is all ones for a single utterance. */
  mask?: string;
}

type Node = onnx.INodeProto;
/** A number stands for a signal that has that value everywhere, and `shape` for any signal's shape. */
type Value = Signal | { tensor: onnx.ITensorProto } | number | 'shape';

const { DataType } = onnx.TensorProto;
const ELEMENTWISE = new Set(['LeakyRelu', 'Relu', 'Tanh', 'Sigmoid', 'Exp', 'Neg', 'Sin']);
const ON_NUMBERS: Record<string, (x: number) => number> = {
  Neg: (x) => -x,
  Exp: Math.exp,
};
/** The right-hand operand that leaves the left one as it is. */
const NEUTRAL: Record<string, number> = { Add: 0, Sub: 0, Mul: 1, Div: 1 };

const isSignal = (value: Value | undefined): value is Signal => typeof value === 'object' && 'rate' in value;

function tensorOf(value: Value | undefined): onnx.ITensorProto {
  if (typeof value === 'object' && 'tensor' in value) return value.tensor;
  throw new NotStreamableError('a layer has weights that are computed');
}

function numbersOf({ dataType, rawData, floatData, int64Data }: onnx.ITensorProto): number[] {
  const isFloat = dataType === DataType.FLOAT;
  if (!rawData?.length) return (isFloat ? floatData! : int64Data!).map(Number);
  const { buffer } = Uint8Array.from(rawData);
  return isFloat ? [...new Float32Array(buffer)] : Array.from(new BigInt64Array(buffer), Number);
}

function attribute(node: Node, name: string): onnx.IAttributeProto | undefined {
  return node.attribute?.find((each) => each.name === name);
}

function kernelOf(node: Node, [, weights, bias]: (Value | undefined)[]): Kernel {
  const list = (name: string): number[] => attribute(node, name)?.ints?.map(Number) ?? [];
  if (attribute(node, 'auto_pad') || list('output_padding').some(Boolean))
    throw new NotStreamableError('a convolution chooses its own padding');
  const [padLeft = 0, padRight = 0] = list('pads');
  return {
    weights: tensorOf(weights),
    bias: bias === undefined ? undefined : tensorOf(bias),
    stride: list('strides')[0] ?? 1,
    dilation: list('dilations')[0] ?? 1,
    group: Number(attribute(node, 'group')?.i ?? 1),
    padLeft,
    padRight,
  };
}

function slice(graph: StreamBuilder, input: Signal, bounds: (Value | undefined)[]): Signal {
  const [[start], [end], [axis, otherAxis], [step]] = [0, 1, 2, 3].map((index) =>
    bounds[index] === undefined ? [Number(index === 3)] : numbersOf(tensorOf(bounds[index])),
  ) as [[number], [number], [number, number?], [number]];
  if (otherAxis === undefined && start === 0 && end >= TO_THE_END && step === 1) return input;
  if (otherAxis !== undefined || axis !== 1) throw new NotStreamableError('it slices along time');
  const place = (index: number): number =>
    Math.max(-1, Math.min(index < 0 ? index + input.channels : index, input.channels));
  const channels = Math.ceil((place(end) - place(start)) / step);
  const limits = [start, Math.max(-TO_THE_END, Math.min(end, TO_THE_END)), axis, step];
  return {
    ...input,
    channels,
    name: graph.op('Slice', [input.name, ...limits.map((n) => graph.integers(n))]),
  };
}

function split(graph: StreamBuilder, node: Node, input: Signal, given: Value | undefined): Signal[] {
  if (Number(attribute(node, 'axis')?.i) !== 1) throw new NotStreamableError('it splits along time');
  const sizes = given
    ? numbersOf(tensorOf(given))
    : node.output!.map(() => input.channels / node.output!.length);
  let end = 0;
  return sizes.map((channels) => {
    const limits = [end, (end += channels), 1].map((n) => graph.integers(n));
    return {
      ...input,
      channels,
      name: graph.op('Slice', [input.name, ...limits]),
    };
  });
}

function arithmetic(graph: StreamBuilder, node: Node, values: Value[]): Value {
  const operands = values.map((value) => {
    if (isSignal(value) || typeof value === 'number') return value;
    const [number, more] = numbersOf(tensorOf(value));
    if (more !== undefined)
      throw new NotStreamableError('it combines a signal with a constant of many values');
    return number!;
  });
  const [left, right] = operands as [Signal | number, Signal | number];
  if (right === NEUTRAL[node.opType!]) return left;
  if (left === NEUTRAL[node.opType!] && ['Add', 'Mul'].includes(node.opType!)) return right;
  const signals = inStep(graph, operands.filter(isSignal));
  if (signals.length === 0) throw new NotStreamableError('it computes with constants');
  const channels = Math.max(...signals.map((signal) => signal.channels));
  const queue = [...signals];
  const names = operands.map((each) =>
    isSignal(each) ? queue.shift()!.name : graph.constant(Float32Array.of(each), []),
  );
  return { ...signals[0]!, channels, name: graph.like(node, names) };
}

function rewriteNode(graph: StreamBuilder, node: Node, inputs: (Value | undefined)[]): Value[] {
  const type = node.opType!;
  const [first] = inputs;
  const constant = attribute(node, 'value')?.t;
  if (type === 'Constant' && constant) return [{ tensor: constant }];
  if (inputs.some((value, index) => value === undefined && node.input![index]))
    throw new NotStreamableError('it reads a value from outside the stream');
  if (type === 'Identity') return [first!];
  if (type === 'Shape') return ['shape'];
  if (type === 'ConstantOfShape' && first === 'shape') return [constant ? numbersOf(constant)[0]! : 0];
  if (typeof first === 'number' && ON_NUMBERS[type]) return [ON_NUMBERS[type](first)];
  if (type in NEUTRAL) return [arithmetic(graph, node, inputs as Value[])];
  if (isSignal(first)) {
    if (ELEMENTWISE.has(type)) return [{ ...first, name: graph.like(node, [first.name]) }];
    if (type === 'Conv') return [convolution(graph, first, kernelOf(node, inputs))];
    if (type === 'ConvTranspose') return [transposedConvolution(graph, first, kernelOf(node, inputs))];
    if (type === 'Slice') return [slice(graph, first, inputs.slice(1))];
    if (type === 'Split') return split(graph, node, first, inputs[1]);
    if (type === 'Concat' && Number(attribute(node, 'axis')?.i) === 1 && inputs.every(isSignal)) {
      const parts = inStep(graph, inputs);
      const channels = parts.reduce((sum, part) => sum + part.channels, 0);
      const names = parts.map(({ name }) => name);
      return [{ ...parts[0]!, channels, name: graph.like(node, names) }];
    }
  }
  throw new NotStreamableError(`it has a ${type} layer`);
}

/** Rewrites a convolutional part of a model to run piece by piece, with the same result and no work repeated. */
export function streamingGraph(
  model: onnx.IModelProto,
  { input, output, inputChannels, mask }: Cut,
): StreamingGraph {
  const graph = new StreamBuilder();
  const values = new Map<string, Value>(
    model.graph!.initializer!.map((tensor) => [tensor.name!, { tensor }]),
  );
  values.set(input, {
    name: 'frames',
    channels: inputChannels,
    rate: 1,
    delay: 0,
  });
  if (mask) values.set(mask, 1);
  for (const node of nodesBetween(model.graph!, mask ? [input, mask] : [input], [output])) {
    const inputs = node.input!.map((name) => values.get(name));
    rewriteNode(graph, node, inputs).forEach((value, index) => values.set(node.output![index]!, value));
  }
  const result = values.get(output);
  if (!isSignal(result)) throw new NotStreamableError('its output does not depend on its input');
  graph.op('Identity', [result.name], {}, 'samples');

  const signal = (name: string, channels: number): onnx.IValueInfoProto => {
    const dim = [{ dimValue: 1 }, { dimValue: channels }, { dimValue: 1 }, { dimParam: `${name}_time` }];
    return {
      name,
      type: { tensorType: { elemType: DataType.FLOAT, shape: { dim } } },
    };
  };
  const flag = (name: string): onnx.IValueInfoProto => ({
    name,
    type: {
      tensorType: {
        elemType: DataType.BOOL,
        shape: { dim: [{ dimValue: 1 }] },
      },
    },
  });
  const { states } = graph;
  const bytes = encodeGraph(model, {
    node: graph.nodes,
    initializer: graph.initializers,
    input: [
      signal('frames', inputChannels),
      flag('first'),
      flag('last'),
      ...states.map(({ name, channels }) => signal(name, channels)),
    ],
    output: ['samples', ...states.map(({ name }) => `next_${name}`)].map(floatValue),
  });
  const delays = [...values.values()].filter(isSignal).map(({ delay, rate }) => Math.floor(delay / rate));
  return {
    bytes,
    states,
    inputChannels,
    rate: result.rate,
    lookaheadFrames: Math.max(...delays),
  };
}
