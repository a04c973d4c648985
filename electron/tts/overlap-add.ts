import { joinSamples } from '../audio/pcm';

/** Above this the two sides are taken for the same sound. */
const CORRELATED = 0.5;

function correlation(a: Float32Array, b: Float32Array): number {
  let [ab, aa, bb] = [0, 0, 0];
  for (let i = 0; i < a.length; i++) {
    ab += a[i]! * b[i]!;
    aa += a[i]! ** 2;
    bb += b[i]! ** 2;
  }
  return ab / (Math.sqrt(aa * bb) || 1);
}

/** Like sounds add in amplitude, so they fade by a Hann window. Unlike ones add in power, so by its root. */
export function crossfade(ending: Float32Array, starting: Float32Array): Float32Array {
  const power = correlation(ending, starting) > CORRELATED ? 2 : 1;
  return ending.map((sample, i) => {
    const angle = (Math.PI / 2) * ((i + 0.5) / ending.length);
    return sample * Math.cos(angle) ** power + starting[i]! * Math.sin(angle) ** power;
  });
}

/** Joins pieces of which each starts `overlap` samples before the last one ends. */
export class OverlapAdd {
  private tail: Float32Array = new Float32Array(0);

  constructor(private readonly overlap: number) {}

  push(piece: Float32Array, isLast: boolean): Float32Array {
    const shared = Math.min(this.tail.length, piece.length);
    const before = this.tail.length - shared;
    const all = joinSamples([
      this.tail.subarray(0, before),
      crossfade(this.tail.subarray(before), piece.subarray(0, shared)),
      piece.subarray(shared),
    ]);
    const ready = isLast ? all.length : Math.max(0, all.length - this.overlap);
    this.tail = all.slice(ready);
    return all.slice(0, ready);
  }
}
