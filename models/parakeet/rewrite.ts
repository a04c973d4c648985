import { onnx } from 'onnx-proto';
import { signWeights } from './signed-weights';

/** `float` is for a GPU. The others are for a CPU, and name the type of their 8-bit weights. */
export type Variant = 'float' | 'signed' | 'unsigned';

type Node = onnx.INodeProto;

const { DataType, DataLocation } = onnx.TensorProto;
const { AttributeType } = onnx.AttributeProto;
const INTEGER_OPS: Record<string, string> = { MatMulInteger: 'MatMul', ConvInteger: 'Conv' };
const SHARED_FROM_BYTES = 4096;

/** Rewrites the operators that ONNX Runtime's `quantize_dynamic` leaves in a graph. */
class Rewriter {
  readonly nodes: Node[] = [];
  /** Values that were quantised, and now stay floats. */
  private readonly floats = new Set<string>();

  constructor(private readonly graph: onnx.IGraphProto) {}

  /** A GPU has no integer kernels, so the activations stay floats and the weights become floats at load. */
  forGpu(node: Node): void {
    if (node.opType === 'DynamicQuantizeLinear' && this.feedsOnlyIntegerOps(node.output![0]!)) {
      const [quantised, scale] = node.output as [string, string];
      this.floats.add(quantised);
      this.add('Identity', node.input!, [], quantised);
      this.add('Constant', [], [{ name: 'value_float', type: AttributeType.FLOAT, f: 1 }], scale);
    } else if (node.opType! in INTEGER_OPS) this.inFloat(node);
    else this.nodes.push(node);
  }

  /** The CPU's integer convolution is slow. Both replacements give the very same sums. */
  forCpu(node: Node): void {
    const weights = this.graph.initializer!.find(({ name }) => name === node.input![1]);
    if (node.opType !== 'ConvInteger' || !weights) this.nodes.push(node);
    else if (weights.dims!.length === 3 && Number(weights.dims![2]) === 1 && isPointwise(node))
      this.asMatMul(node);
    else this.inFloat(node);
  }

  private feedsOnlyIntegerOps(name: string): boolean {
    return this.graph.node!.every((node) => !node.input!.includes(name) || node.opType! in INTEGER_OPS);
  }

  private inFloat({ opType, input, output, attribute }: Node): void {
    const toFloat = (name: string): string =>
      this.add('Cast', [name], [{ name: 'to', type: AttributeType.INT, i: DataType.FLOAT }]);
    const operands = [0, 1].map((side) => {
      const [value, zeroPoint] = [input![side]!, input![side + 2]];
      if (this.floats.has(value)) return value;
      return zeroPoint ? this.add('Sub', [toFloat(value), toFloat(zeroPoint)]) : toFloat(value);
    });
    this.add(INTEGER_OPS[opType!]!, operands, attribute!, output![0]);
  }

  private asMatMul({ input, output }: Node): void {
    const [activations, weights, ...zeroPoints] = input as [string, string];
    const transpose = (name: string, perm: number[], as?: string): string =>
      this.add('Transpose', [name], [{ name: 'perm', type: AttributeType.INTS, ints: perm }], as);
    const matrix = transpose(this.add('Flatten', [weights]), [1, 0]);
    transpose(
      this.add('MatMulInteger', [transpose(activations, [0, 2, 1]), matrix, ...zeroPoints]),
      [0, 2, 1],
      output![0],
    );
  }

  private add(
    opType: string,
    input: string[],
    attribute: onnx.IAttributeProto[] = [],
    output?: string,
  ): string {
    const name = `earmark_${opType}_${this.nodes.length}`;
    this.nodes.push({ name, opType, input, attribute, output: [output ?? name] });
    return output ?? name;
  }
}

function isPointwise({ attribute }: Node): boolean {
  return attribute!.every(({ name, i, ints }) => {
    if (name === 'pads') return ints!.every((pad) => Number(pad) === 0);
    if (name === 'strides') return ints!.every((stride) => Number(stride) === 1);
    return name !== 'group' || Number(i) === 1;
  });
}

/** Points the int8 weights at their place in `file`, instead of copying them into the graph. */
function shareWeights(graph: onnx.IGraphProto, bytes: Buffer, file: string): void {
  for (const tensor of graph.initializer!) {
    const { rawData, dataType } = tensor;
    const isBytes = dataType === DataType.UINT8 || dataType === DataType.INT8;
    if (!isBytes || rawData?.buffer !== bytes.buffer || rawData.length < SHARED_FROM_BYTES) continue;
    tensor.dataLocation = DataLocation.EXTERNAL;
    tensor.externalData = [
      { key: 'location', value: file },
      { key: 'offset', value: String(rawData.byteOffset - bytes.byteOffset) },
      { key: 'length', value: String(rawData.length) },
    ];
    delete tensor.rawData;
  }
}

function decode(bytes: Buffer, file: string): onnx.ModelProto & { graph: onnx.IGraphProto } {
  try {
    const model = onnx.ModelProto.decode(bytes);
    if (model.graph) return Object.assign(model, { graph: model.graph });
  } catch {
    // The message below says more than the parser's does.
  }
  throw new Error(`${file} is not an ONNX model. It may be cut off, or a Git LFS pointer; get it again.`);
}

/** With a stream's sizes fixed, ONNX Runtime works out the shapes and the position terms once, not for each chunk. */
function fixStreamShapes(graph: onnx.IGraphProto, metadata: Record<string, string>): void {
  if (!metadata.window_size || !graph.input!.some(({ name }) => name === 'cache_last_channel')) return;
  for (const { name, type } of graph.input!) {
    const dims = type!.tensorType!.shape!.dim!;
    for (const axis of dims.keys()) {
      const size =
        axis === 0
          ? 1
          : name === 'audio_signal'
            ? axis === 2 && metadata.window_size
            : metadata[`${name}_dim${axis}`];
      if (size) dims[axis] = { dimValue: Number(size) };
    }
  }
}

/**
 * Gives no graph for a float encoder. The graph reads its weights from `weightsFile`, which must hold
 * `bytes` as this leaves them: only the `signed` variant changes them.
 */
export function rewriteEncoder(
  bytes: Buffer,
  { file, weightsFile, variant }: { file: string; weightsFile: string; variant: Variant },
): { graph?: Uint8Array; metadata: Record<string, string> } {
  const model = decode(bytes, file);
  const { graph } = model;
  const metadata = Object.fromEntries(model.metadataProps.map(({ key, value }) => [key, value]));
  if (!graph.node!.some((node) => node.opType! in INTEGER_OPS)) return { metadata };

  if (variant === 'signed') signWeights(graph);
  const rewriter = new Rewriter(graph);
  for (const node of graph.node!) rewriter[variant === 'float' ? 'forGpu' : 'forCpu'](node);
  graph.node = rewriter.nodes;
  // These state types that no longer hold.
  graph.valueInfo = [];
  fixStreamShapes(graph, metadata);
  shareWeights(graph, bytes, weightsFile);
  return { graph: onnx.ModelProto.encode(model).finish(), metadata };
}
