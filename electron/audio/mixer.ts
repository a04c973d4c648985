/** A channel with less than this share of the loudest one's energy does not dilute the mix. */
const ACTIVE_SHARE = 0.01;
/** A channel this opposed to the first is the same signal, wired backwards. */
const INVERTED_CORRELATION = -0.8;

/**
 * Mixes channels to mono. A plain average would turn one microphone on an eight-input interface down
 * by 18 dB, and would cancel a stereo pair of opposite polarity.
 */
export class Mixer {
  private readonly energy: number[] = [];
  private readonly productWithFirst: number[] = [];

  mix(channels: Float32Array[]): Float32Array {
    const first = channels[0]!;
    if (channels.length === 1) return first;
    for (const [index, channel] of channels.entries()) {
      this.energy[index] = (this.energy[index] ?? 0) + product(channel, channel);
      this.productWithFirst[index] = (this.productWithFirst[index] ?? 0) + product(channel, first);
    }
    const loudest = Math.max(...this.energy);
    const active = this.energy.filter((energy) => energy >= loudest * ACTIVE_SHARE).length;
    const mono = new Float32Array(first.length);
    for (const [index, channel] of channels.entries()) {
      const correlation = this.productWithFirst[index]! / Math.sqrt(this.energy[index]! * this.energy[0]!);
      const weight = (correlation < INVERTED_CORRELATION ? -1 : 1) / active;
      for (let i = 0; i < mono.length; i++) mono[i]! += weight * channel[i]!;
    }
    return mono;
  }
}

function product(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i]! * b[i]!;
  return sum;
}
