/** A part of a unit vector of MiniLM's length is hardly ever beyond a quarter. */
const SCALE = 127 / 0.25;

export function toBytes(unit: Float32Array): Int8Array {
  return Int8Array.from(unit, (value) => Math.max(-127, Math.min(127, Math.round(value * SCALE))));
}

export function cosine(unit: Float32Array, stored: Int8Array): number {
  let sum = 0;
  for (let at = 0; at < stored.length; at++) sum += unit[at]! * stored[at]!;
  return sum / SCALE;
}

function bitCount(bits: number): number {
  const pairs = bits - ((bits >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

const DIMENSIONS = 384;
const WORDS = DIMENSIONS / 32;

function writeSigns(vector: Int8Array | Float32Array, into: Int32Array, offset: number): void {
  for (let word = 0; word < WORDS; word++) {
    let bits = 0;
    for (let at = word * 32; at < word * 32 + 32; at++) bits = (bits << 1) | Number(vector[at]! > 0);
    into[offset + word] = bits;
  }
}

/** The signs of many vectors, 48 bytes each. Vectors that share the most signs are likely the closest. */
export class SignSketches {
  private readonly ids: number[] = [];
  private signs = new Int32Array(1024 * WORDS);

  get lastId(): number {
    return this.ids.at(-1) ?? 0;
  }

  add(id: number, vector: Int8Array): void {
    if (this.ids.length * WORDS === this.signs.length) {
      const grown = new Int32Array(this.signs.length * 2);
      grown.set(this.signs);
      this.signs = grown;
    }
    writeSigns(vector, this.signs, this.ids.length * WORDS);
    this.ids.push(id);
  }

  /** Every id, the likeliest first. */
  *nearest(query: Float32Array): Generator<number> {
    const { ids, signs } = this;
    const wanted = new Int32Array(WORDS);
    writeSigns(query, wanted, 0);
    // One linked list for each distance sorts them in a single pass.
    const heads = new Int32Array(DIMENSIONS + 1).fill(-1);
    const next = new Int32Array(ids.length);
    for (let at = 0; at < ids.length; at++) {
      let distance = 0;
      for (let word = 0; word < WORDS; word++)
        distance += bitCount(signs[at * WORDS + word]! ^ wanted[word]!);
      next[at] = heads[distance]!;
      heads[distance] = at;
    }
    for (const head of heads) for (let at = head; at >= 0; at = next[at]!) yield ids[at]!;
  }
}
