import { onnx } from 'onnx-proto';
import { Tensor } from 'onnxruntime-node';
import { createSession } from '../onnx/runtime';

const { DataType } = onnx.TensorProto;
const PROBE_SIZE = 64;

/**
 * Whether this processor multiplies by signed 8-bit weights exactly. With VNNI or on ARM it does, and
 * much faster than by unsigned ones. Plain AVX2 saturates, which the largest values show.
 */
export async function hasExactSignedKernels(): Promise<boolean> {
  const value = (name: string, elemType: number): onnx.IValueInfoProto => ({
    name,
    type: { tensorType: { elemType } },
  });
  const rawData = new Uint8Array(PROBE_SIZE ** 2).fill(127);
  const graph = {
    name: 'probe',
    input: [value('x', DataType.UINT8)],
    initializer: [{ name: 'w', dataType: DataType.INT8, dims: [PROBE_SIZE, PROBE_SIZE], rawData }],
    node: [{ opType: 'MatMulInteger', input: ['x', 'w'], output: ['y'] }],
    output: [value('y', DataType.INT32)],
  };
  const model = onnx.ModelProto.encode({ irVersion: 8, opsetImport: [{ domain: '', version: 17 }], graph });
  const session = await createSession(model.finish(), { intraOpNumThreads: 1 });
  const { y } = await session.run({
    x: new Tensor(new Uint8Array(2 * PROBE_SIZE).fill(255), [2, PROBE_SIZE]),
  });
  const exact = y!.data[0] === PROBE_SIZE * 255 * 127;
  await session.release();
  return exact;
}

/** Takes 128 from each unsigned weight and from its zero point, in place, which changes no result. */
export function signWeights(graph: onnx.IGraphProto): void {
  const products = graph.node!.filter(({ opType, input }) => opType!.endsWith('Integer') && input![3]);
  const tensors = new Map(graph.initializer!.map((tensor) => [tensor.name, tensor]));
  for (const { input } of products) {
    const pair = [tensors.get(input![1]), tensors.get(input![3])];
    for (const tensor of pair.every((each) => each !== undefined) ? pair : []) {
      if (tensor.dataType !== DataType.UINT8) continue;
      tensor.dataType = DataType.INT8;
      tensor.int32Data = tensor.int32Data!.map((value) => value - 128);
      const bytes = tensor.rawData!;
      for (let i = 0; i < bytes.length; i++) bytes[i]! ^= 128;
    }
  }
}
