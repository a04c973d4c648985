import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { messageOf } from '../../electron/contract/errors';
import { MODEL_LIMITS } from '../../electron/contract/limits';
import { parseModelJson, readModelJson, TOO_LARGE } from '../json-file';
import { SHARD_INDEX, shardIndexSchema } from './shards';

const BYTES_PER_VALUE = new Map(Object.entries({ F32: 4, F16: 2, BF16: 2 }));

const whole = z.int().min(0);
const entrySchema = z.object({
  dtype: z.string().max(20),
  shape: z.array(whole).max(8),
  data_offsets: z.tuple([whole, whole]),
});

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

const product = (sizes: number[]): number => sizes.reduce((all, size) => all * size, 1);

function readHeader(file: number, room: { bytes: number }): [string, Entry][] {
  const fileBytes = fstatSync(file).size;
  const headerBytes = Number(new DataView(readExactly(file, 0, 8)).getBigUint64(0, true));
  if (headerBytes > fileBytes - 8) throw new Error('its header is too long');
  if ((room.bytes -= headerBytes) < 0) throw new Error(`its header ${TOO_LARGE}`);
  const text = Buffer.from(readExactly(file, 8, headerBytes)).toString();
  let header: Record<string, unknown>;
  try {
    header = parseModelJson(text, z.record(z.string(), z.unknown()));
  } catch (error) {
    throw new Error(`its header ${messageOf(error)}`);
  }
  delete header.__metadata__;
  return Object.entries(header).map(([name, stated]) => {
    const entry = entrySchema.safeParse(stated).data;
    if (!entry) throw new Error(`${name.slice(0, 200)} has no shape or place`);
    const {
      dtype,
      shape,
      data_offsets: [start, end],
    } = entry;
    if (8 + headerBytes + end > fileBytes) throw new Error('it is cut off');
    const valueBytes = BYTES_PER_VALUE.get(dtype);
    if (valueBytes && product(shape) * valueBytes !== end - start)
      throw new Error(`the shape of ${name.slice(0, 200)} does not fit its size`);
    return [name, { file, dtype, shape, offset: 8 + headerBytes + start }];
  });
}

function shardsOf(folder: string): string[] {
  const index = join(folder, SHARD_INDEX);
  return existsSync(index)
    ? readModelJson(index, shardIndexSchema, 'Install the model again.')
    : ['model.safetensors'];
}

/** A checkpoint's weights, whole or sharded, 32-bit or 16-bit. Each is read from disk when it is asked for. */
export class Safetensors {
  private readonly entries = new Map<string, Entry>();
  private readonly files: number[] = [];

  constructor(folder: string) {
    // The limit is for all the shards' headers together.
    const room = { bytes: MODEL_LIMITS.bytes };
    for (const shard of shardsOf(folder)) {
      try {
        const file = openSync(join(folder, shard), 'r');
        this.files.push(file);
        // A checkpoint saved without its language-model head lacks this prefix.
        for (const [name, entry] of readHeader(file, room))
          this.entries.set(name.replace(/^model\./, ''), entry);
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
    const { file, dtype, shape, offset } = this.entry(name);
    return {
      data: widen(dtype, readExactly(file, offset, product(shape) * BYTES_PER_VALUE.get(dtype)!)),
      shape,
    };
  }

  /** Part of a weight, along its first dimension. */
  rows(name: string, first: number, count: number): Float32Array {
    const { file, dtype, shape, offset } = this.entry(name);
    if (first + count > (shape[0] ?? 1))
      throw new Error(`The weight ${name} is smaller than config.json says. Export the model again.`);
    const rowBytes = product(shape.slice(1)) * BYTES_PER_VALUE.get(dtype)!;
    return widen(dtype, readExactly(file, offset + first * rowBytes, count * rowBytes));
  }

  close(): void {
    for (const file of this.files.splice(0)) closeSync(file);
  }

  private entry(name: string): Entry {
    const entry = this.entries.get(name);
    if (!entry) throw new Error(`The checkpoint has no weight ${name}, so it is not a Whisper model.`);
    if (!BYTES_PER_VALUE.has(entry.dtype)) {
      throw new Error(`The weight ${name} is ${entry.dtype}. Earmark reads F32, F16 and BF16 checkpoints.`);
    }
    return entry;
  }
}
