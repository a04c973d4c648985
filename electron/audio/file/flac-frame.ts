// One frame of FLAC, after RFC 9639, section 9.

export interface FlacFrame {
  /** Of the frame's first sample, where `blockSize` is the stream's fixed block size. */
  position(blockSize: number): number;
  /** From -1 to 1. */
  channels: Float32Array[];
  /** The offset after the frame. */
  end: number;
}

const DEPTHS = [0, 8, 12, NaN, 16, 20, 24, 32];
const FIXED_PREDICTORS = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]];
const [LEFT_SIDE, SIDE_RIGHT, MID_SIDE] = [8, 9, 10];

function crcOf(width: number, polynomial: number): (bytes: Uint8Array) => number {
  const table = Uint16Array.from({ length: 256 }, (_, byte) => {
    let crc = byte << (width - 8);
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc >> (width - 1) ? polynomial : 0);
    return crc;
  });
  return (bytes) => {
    let crc = 0;
    for (let i = 0; i < bytes.length; i++)
      crc = ((crc << 8) & ((1 << width) - 1)) ^ table[(crc >> (width - 8)) ^ bytes[i]!]!;
    return crc;
  };
}

const crc8 = crcOf(8, 0x107);
const crc16 = crcOf(16, 0x18005);

/** A read past the end throws a RangeError, and so does every other fault of a frame. */
class Bits {
  constructor(
    private readonly view: DataView,
    public at: number,
  ) {}

  unsigned(count: number): number {
    if (count > 24) return this.unsigned(count - 16) * 65_536 + this.unsigned(16);
    if (count === 0) return 0;
    const value = (this.view.getUint32(this.at >>> 3) << (this.at & 7)) >>> (32 - count);
    this.at += count;
    return value;
  }

  signed(count: number): number {
    const value = this.unsigned(count);
    return count > 0 && value >= 2 ** (count - 1) ? value - 2 ** count : value;
  }

  /** The number of zeros before the next one. */
  unary(): number {
    const start = this.at;
    let word;
    while ((word = this.view.getUint32(this.at >>> 3) << (this.at & 7)) === 0) this.at += 24;
    this.at += Math.clz32(word) + 1;
    return this.at - start - 1;
  }
}

function check(valid: boolean): void {
  if (!valid) throw new RangeError('Not a FLAC frame');
}

function readResidual(bits: Bits, samples: Float64Array, order: number): void {
  const parameterBits = 4 + bits.unsigned(2);
  const size = samples.length / 2 ** bits.unsigned(4);
  check(parameterBits <= 5 && Number.isInteger(size) && size >= order);
  for (let i = order, end = size; end <= samples.length; end += size) {
    const parameter = bits.unsigned(parameterBits);
    if (parameter === 2 ** parameterBits - 1) {
      for (const width = bits.unsigned(5); i < end; i++) samples[i] = bits.signed(width);
    }
    for (; i < end; i++) {
      const folded = (bits.unary() << parameter) | bits.unsigned(parameter);
      samples[i] = (folded >>> 1) ^ -(folded & 1);
    }
  }
}

/** Doubles hold the sums exactly: 33 bits of sample, 15 of coefficient and 5 of order. */
function predict(samples: Float64Array, coefficients: Float64Array, shift: number): void {
  const scale = 2 ** -shift;
  for (let i = coefficients.length; i < samples.length; i++) {
    let sum = 0;
    for (let j = 0; j < coefficients.length; j++) sum += coefficients[j]! * samples[i - 1 - j]!;
    samples[i]! += Math.floor(sum * scale);
  }
}

function readSubframe(bits: Bits, length: number, fullDepth: number): Float64Array {
  const type = bits.unsigned(7);
  const wasted = bits.unsigned(1) ? bits.unary() + 1 : 0;
  const depth = fullDepth - wasted;
  check(depth > 0 && (type < 2 || (type >= 8 && type <= 12) || (type >= 32 && type < 64)));
  const samples = new Float64Array(length);
  if (type === 0) {
    samples.fill(bits.signed(depth));
  } else if (type === 1) {
    for (let i = 0; i < length; i++) samples[i] = bits.signed(depth);
  } else {
    const linear = type >= 32;
    const order = linear ? type - 31 : type - 8;
    for (let i = 0; i < order; i++) samples[i] = bits.signed(depth);
    const [precision, shift] = linear ? [bits.unsigned(4) + 1, bits.signed(5)] : [0, 0];
    const coefficients = linear
      ? Array.from({ length: order }, () => bits.signed(precision))
      : FIXED_PREDICTORS[order]!;
    readResidual(bits, samples, order);
    predict(samples, Float64Array.from(coefficients), shift);
  }
  return wasted ? samples.map((sample) => sample * 2 ** wasted) : samples;
}

function restoreStereo(mode: number, first: Float64Array, second: Float64Array): void {
  for (let i = 0; i < first.length; i++) {
    if (mode === SIDE_RIGHT) first[i]! += second[i]!;
    if (mode === MID_SIDE) first[i]! += Math.ceil(second[i]! / 2);
    if (mode !== SIDE_RIGHT) second[i] = first[i]! - second[i]!;
  }
}

/** Coded as UTF-8 codes a character. */
function readNumber(bits: Bits): number {
  let length = 0;
  while (length < 7 && bits.unsigned(1)) length++;
  let value = bits.unsigned(length === 7 ? 1 : 7 - length);
  for (let i = 1; i < length; i++) value = value * 64 + (bits.unsigned(8) & 63);
  return value;
}

function readLength(bits: Bits, code: number): number {
  if (code === 6 || code === 7) return bits.unsigned(8 * (code - 5)) + 1;
  if (code >= 8) return 2 ** code;
  return code === 1 ? 192 : 144 * 2 ** code;
}

/** Throws a RangeError unless an intact frame starts at `start`. `bytes` must go on for 4 more after it. */
export function readFrame(bytes: Uint8Array, start: number, streamDepth: number): FlacFrame {
  const bits = new Bits(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), start * 8);
  check(bits.unsigned(15) === 0x7ffc);
  const countsSamples = bits.unsigned(1);
  const [lengthCode, rateCode, mode] = [bits.unsigned(4), bits.unsigned(4), bits.unsigned(4)];
  const depthCode = bits.unsigned(4) >> 1;
  const depth = depthCode ? DEPTHS[depthCode]! : streamDepth;
  const number = readNumber(bits);
  const length = readLength(bits, lengthCode);
  // The rate may follow, and the header's checksum does.
  bits.at += 8 + (rateCode === 12 ? 8 : rateCode > 12 ? 16 : 0);
  check(lengthCode > 0 && mode <= MID_SIDE && crc8(bytes.subarray(start, bits.at / 8)) === 0);

  const side = mode < LEFT_SIDE ? -1 : mode === SIDE_RIGHT ? 0 : 1;
  const channels = Array.from({ length: mode < LEFT_SIDE ? mode + 1 : 2 }, (_, channel) =>
    readSubframe(bits, length, channel === side ? depth + 1 : depth),
  );
  const end = Math.ceil(bits.at / 8) + 2;
  check(crc16(bytes.subarray(start, end)) === 0);
  if (mode >= LEFT_SIDE) restoreStereo(mode, channels[0]!, channels[1]!);
  return {
    end,
    position: (blockSize) => (countsSamples ? number : number * blockSize),
    channels: channels.map((integers) => {
      const samples = new Float32Array(length);
      for (let i = 0, scale = 2 ** (1 - depth); i < length; i++) samples[i] = integers[i]! * scale;
      return samples;
    }),
  };
}
