import { onnx } from 'onnx-proto';
import { attributeOf, dataTypeOf, type Attributes, type TensorData } from '../onnx/graph';

/** A signal of shape [1, channels, 1, time], of which each run sees the next piece. */
export interface Signal {
  name: string;
  channels: number;
  /** Its samples for each frame of the graph's input. */
  rate: number;
  /** How many of its samples are still missing, until the last run brings them. */
  delay: number;
}

/** Fed to each run as `name`, and returned for the next as `next_<name>`. It starts as `length` zeros. */
export interface StateSpec {
  name: string;
  channels: number;
  length: number;
}

const TIME_AXIS = 3;
export const TO_THE_END = 2 ** 31;

export class NotStreamableError extends Error {}

/** Collects the nodes and states of a streaming graph. */
export class StreamBuilder {
  readonly nodes: onnx.INodeProto[] = [];
  readonly initializers: onnx.ITensorProto[] = [];
  readonly states: StateSpec[] = [];
  private readonly shared = new Map<string, string>();
  private names = 0;

  op(opType: string, input: string[], attributes: Attributes = {}, output = this.fresh()): string {
    this.nodes.push({
      opType,
      input,
      output: [output],
      attribute: Object.entries(attributes).map(attributeOf),
    });
    return output;
  }

  /** The same operator on other inputs. */
  like({ opType, attribute }: onnx.INodeProto, input: string[]): string {
    const output = this.fresh();
    this.nodes.push({ opType, attribute, input, output: [output] });
    return output;
  }

  reshaped(tensor: onnx.ITensorProto, dims: number[]): string {
    const { dataType, rawData, floatData } = tensor;
    const name = this.fresh();
    this.initializers.push({
      name,
      dims,
      dataType,
      ...(rawData?.length ? { rawData } : { floatData }),
    });
    return name;
  }

  constant(data: TensorData, dims = [data.length]): string {
    return this.reshaped({ dataType: dataTypeOf(data), rawData: new Uint8Array(data.buffer) }, dims);
  }

  integers(...values: number[]): string {
    return this.once(values.join(), () => this.constant(BigInt64Array.from(values, BigInt)));
  }

  /** `then` in the first or last run, and `otherwise` in the others. */
  when(flag: 'first' | 'last', then: number[], otherwise: number[]): string {
    return this.once([flag, then, otherwise].join(), () =>
      this.op('Where', [flag, this.integers(...then), this.integers(...otherwise)]),
    );
  }

  slice(name: string, start: number | string, end: number | string, output?: string): string {
    const bounds = [start, end].map((bound) => (typeof bound === 'number' ? this.integers(bound) : bound));
    return this.op('Slice', [name, ...bounds, this.integers(TIME_AXIS)], {}, output);
  }

  join(...names: string[]): string {
    return this.op('Concat', names, { axis: TIME_AXIS });
  }

  state(channels: number, length: number): { now: string; next: string } {
    const name = `state_${this.states.length}`;
    this.states.push({ name, channels, length });
    return { now: name, next: `next_${name}` };
  }

  once(key: string, make: () => string): string {
    if (!this.shared.has(key)) this.shared.set(key, make());
    return this.shared.get(key)!;
  }

  private fresh(): string {
    return `value_${this.names++}`;
  }
}
