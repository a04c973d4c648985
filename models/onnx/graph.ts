import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { basename } from 'node:path';
import { onnx } from 'onnx-proto';

export type TensorData = Float32Array | Int8Array | Uint8Array | Int32Array | BigInt64Array;
export type ElementType = 'float32' | 'int32' | 'int64';

/** A bare number is an integer attribute. */
export type Attribute = number | number[] | string | { float: number };
export type Attributes = Record<string, Attribute>;

const { DataType } = onnx.TensorProto;
const { AttributeType } = onnx.AttributeProto;
const ELEMENT_TYPES = {
  float32: DataType.FLOAT,
  int32: DataType.INT32,
  int64: DataType.INT64,
};

const OPSETS = [
  { domain: '', version: 20 },
  { domain: 'com.microsoft', version: 1 },
];
const IR_VERSION = 9;
/** Smaller tensors stay in the graph file, where shape inference can read them. */
const EXTERNAL_FROM_BYTES = 4096;
/** ONNX Runtime maps external data into memory, which on Windows works in steps of this size. */
const EXTERNAL_ALIGNMENT = 65_536;

export function dataTypeOf(data: TensorData): number {
  if (data instanceof Float32Array) return DataType.FLOAT;
  if (data instanceof Int8Array) return DataType.INT8;
  if (data instanceof Uint8Array) return DataType.UINT8;
  return data instanceof Int32Array ? DataType.INT32 : DataType.INT64;
}

export function attributeOf([name, value]: [string, Attribute]): onnx.IAttributeProto {
  if (typeof value === 'number') return { name, type: AttributeType.INT, i: value };
  if (typeof value === 'string') return { name, type: AttributeType.STRING, s: Buffer.from(value) };
  if (Array.isArray(value)) return { name, type: AttributeType.INTS, ints: value };
  return { name, type: AttributeType.FLOAT, f: value.float };
}

/**
 * Writes one ONNX graph, node by node. Values are known by name. Large weights go straight to
 * `<path>.data`, so a model of any size is built in little memory and stays clear of protobuf's 2 GB limit.
 */
export class GraphWriter {
  private readonly nodes: onnx.INodeProto[] = [];
  private readonly initializers: onnx.ITensorProto[] = [];
  private readonly inputs: onnx.IValueInfoProto[] = [];
  private readonly outputs: onnx.IValueInfoProto[] = [];
  private dataFile: number | undefined;
  private dataBytes = 0;
  private names = 0;

  constructor(private readonly path: string) {}

  input(name: string, type: ElementType, dims: (number | string)[]): string {
    const dim = dims.map((size) => (typeof size === 'string' ? { dimParam: size } : { dimValue: size }));
    this.inputs.push({
      name,
      type: { tensorType: { elemType: ELEMENT_TYPES[type], shape: { dim } } },
    });
    return name;
  }

  /** Renames the value, and adds no copy: an operator can then write into a buffer that the caller owns. */
  output(name: string, value: string, type: ElementType = 'float32'): string {
    const rename = (names?: string[] | null): string[] => (names ?? []).map((n) => (n === value ? name : n));
    for (const node of this.nodes) {
      node.input = rename(node.input);
      node.output = rename(node.output);
    }
    this.outputs.push({
      name,
      type: { tensorType: { elemType: ELEMENT_TYPES[type] } },
    });
    return name;
  }

  constant(data: TensorData, dims: number[] = [data.length]): string {
    const name = `constant_${this.names++}`;
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    const content = bytes.length < EXTERNAL_FROM_BYTES ? { rawData: bytes.slice() } : this.store(bytes);
    this.initializers.push({
      name,
      dims,
      dataType: dataTypeOf(data),
      ...content,
    });
    return name;
  }

  integers(...values: number[]): string {
    return this.constant(BigInt64Array.from(values, BigInt));
  }

  scalar(value: number): string {
    return this.constant(Float32Array.of(value), []);
  }

  /** `type` is an operator's name, after `com.microsoft.` for ONNX Runtime's own. An absent input is ''. */
  op(type: string, inputs: string[], attributes: Attributes = {}): string {
    return this.ops(type, inputs, attributes, 1)[0]!;
  }

  /** An operator with several outputs. */
  ops(type: string, inputs: string[], attributes: Attributes, outputCount: number): string[] {
    const dot = type.lastIndexOf('.');
    const opType = type.slice(dot + 1);
    const name = `${opType}_${this.names++}`;
    const output = Array.from({ length: outputCount }, (_, index) => `${name}_${index}`);
    const attribute = Object.entries(attributes).map(attributeOf);
    this.nodes.push({
      name,
      opType,
      domain: type.slice(0, Math.max(dot, 0)),
      input: inputs,
      output,
      attribute,
    });
    return [...output];
  }

  reshape(value: string, ...shape: number[]): string {
    return this.op('Reshape', [value, this.integers(...shape)]);
  }

  transpose(value: string, ...perm: number[]): string {
    return this.op('Transpose', [value], { perm });
  }

  finish(): void {
    if (this.dataFile !== undefined) closeSync(this.dataFile);
    const graph = {
      name: basename(this.path),
      node: this.nodes,
      initializer: this.initializers,
      input: this.inputs,
      output: this.outputs,
    };
    const model = {
      irVersion: IR_VERSION,
      producerName: 'earmark',
      opsetImport: OPSETS,
      graph,
    };
    writeFileSync(this.path, onnx.ModelProto.encode(model).finish());
  }

  private store(bytes: Uint8Array): onnx.ITensorProto {
    this.dataFile ??= openSync(`${this.path}.data`, 'w');
    const alignment = bytes.length > 16 * EXTERNAL_ALIGNMENT ? EXTERNAL_ALIGNMENT : 64;
    const offset = Math.ceil(this.dataBytes / alignment) * alignment;
    for (let done = 0; done < bytes.length;) {
      done += writeSync(this.dataFile, bytes, done, bytes.length - done, offset + done);
    }
    this.dataBytes = offset + bytes.length;
    return {
      dataLocation: onnx.TensorProto.DataLocation.EXTERNAL,
      externalData: [
        { key: 'location', value: `${basename(this.path)}.data` },
        { key: 'offset', value: String(offset) },
        { key: 'length', value: String(bytes.length) },
      ],
    };
  }
}
