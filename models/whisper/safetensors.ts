import { closeSync, existsSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { basename, join } from 'node:path';

/** The format's own limit. */
const MAX_HEADER_BYTES = 100_000_000;
const BYTES_PER_VALUE: Record<string, number> = { F32: 4, F16: 2, BF16: 2 };

interface Entry {
  file: number;
  dtype: string;
  shape: number[];
  offset: number;
}

export interface Weight {
  data: Float32Array;
  shape: number[];
}

let halfTable: Float32Array | undefined;

function floatFromHalf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  const size = exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
  return bits & 0x8000 ? -size : size;
}

function widen(dtype: string, bytes: ArrayBuffer): Float32Array {
  if (dtype === 'F32') return new Float32Array(bytes);
  const halves = new Uint16Array(bytes);
  const floats = new Float32Array(halves.length);
  if (dtype === 'BF16') {
    const bits = new Uint32Array(floats.buffer);
    for (let i = 0; i < halves.length; i++) bits[i] = halves[i]! << 16;
  } else {
    const table = (halfTable ??= Float32Array.from({ length: 65_536 }, (_, bits) => floatFromHalf(bits)));
    for (let i = 0; i < halves.length; i++) floats[i] = table[halves[i]!]!;
  }
  return floats;
}

function readExactly(file: number, position: number, length: number): ArrayBuffer {
  const bytes = new Uint8Array(length);
  for (let done = 0; done < length;) {
    const count = readSync(file, bytes, done, length - done, position + done);
    if (count === 0) throw new Error('it is cut off');
    done += count;
  }
  return bytes.buffer;
}

const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;
const product = (sizes: number[]): number => sizes.reduce((all, size) => all * size, 1);

function readHeader(file: number): [string, Entry][] {
  const fileBytes = fstatSync(file).size;
  const headerBytes = Number(new DataView(readExactly(file, 0, 8)).getBigUint64(0, true));
  if (headerBytes > Math.min(MAX_HEADER_BYTES, fileBytes - 8)) throw new Error('its header is too long');
  const header: object = JSON.parse(Buffer.from(readExactly(file, 8, headerBytes)).toString());
  return Object.entries(header).flatMap(([name, entry]): [string, Entry][] => {
    if (name === '__metadata__') return [];
    const { dtype, shape, data_offsets: offsets } = entry ?? {};
    if (!Array.isArray(shape) || !shape.every(isCount) || !isCount(offsets?.[0])) {
      throw new Error(`${name} has no shape or place`);
    }
    const offset = 8 + headerBytes + offsets[0];
    if (offset + product(shape) * (BYTES_PER_VALUE[dtype] ?? 0) > fileBytes) throw new Error('it is cut off');
    return [[name, { file, dtype, shape, offset }]];
  });
}

function shardsOf(folder: string): string[] {
  const index = join(folder, 'model.safetensors.index.json');
  if (!existsSync(index)) return ['model.safetensors'];
  const { weight_map: shards = {} } = JSON.parse(readFileSync(index, 'utf8')) as {
    weight_map?: Record<string, string>;
  };
  return [...new Set(Object.values(shards).map((shard) => basename(shard)))];
}

/** A checkpoint's weights, whole or sharded, 32-bit or 16-bit. Each is read from disk when it is asked for. */
export class Safetensors {
  private readonly entries = new Map<string, Entry>();
  private readonly files: number[] = [];

  constructor(folder: string) {
    for (const shard of shardsOf(folder)) {
      try {
        const file = openSync(join(folder, shard), 'r');
        this.files.push(file);
        // A checkpoint saved without its language-model head lacks this prefix.
        for (const [name, entry] of readHeader(file)) this.entries.set(name.replace(/^model\./, ''), entry);
      } catch (error) {
        this.close();
        const cause = (error as Error).message;
        throw new Error(`${shard} is not a safetensors file (${cause}). Install the model again.`);
      }
    }
  }

  has(name: string): boolean {
    return this.entries.has(name);
  }

  read(name: string): Weight {
    const { shape } = this.entry(name);
    return { data: this.rows(name, 0, shape[0] ?? 1), shape };
  }

  /** Part of a weight, along its first dimension. */
  rows(name: string, first: number, count: number): Float32Array {
    const { file, dtype, shape, offset } = this.entry(name);
    const rowBytes = product(shape.slice(1)) * BYTES_PER_VALUE[dtype]!;
    return widen(dtype, readExactly(file, offset + first * rowBytes, count * rowBytes));
  }

  close(): void {
    for (const file of this.files.splice(0)) closeSync(file);
  }

  private entry(name: string): Entry {
    const entry = this.entries.get(name);
    if (!entry) throw new Error(`The checkpoint has no weight ${name}, so it is not a Whisper model.`);
    if (!BYTES_PER_VALUE[entry.dtype]) {
      throw new Error(`The weight ${name} is ${entry.dtype}. Earmark reads F32, F16 and BF16 checkpoints.`);
    }
    return entry;
  }
}
