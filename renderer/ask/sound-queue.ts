/** Without samples, it silences this generation and all before it. */
export interface PlayerCommand {
  generation: number;
  samples?: Int16Array;
}

/** Plays chunks back to back, and never one of a reply that has been silenced or overtaken. */
export class SoundQueue {
  private chunks: Int16Array[] = [];
  private offset = 0;
  /** The oldest generation that may still be heard. */
  private generation = 0;
  private announced = 0;
  /** After a cut the last sample dies away, since a step to zero would click. */
  private last = 0;

  constructor(private readonly onFirstSound: (generation: number) => void) {}

  take({ generation, samples }: PlayerCommand): void {
    const oldest = samples ? generation : generation + 1;
    if (oldest > this.generation) [this.chunks, this.offset, this.generation] = [[], 0, oldest];
    if (samples?.length && generation === this.generation) this.chunks.push(samples);
  }

  fill(output: Float32Array): void {
    if (this.chunks.length > 0 && this.announced !== this.generation)
      this.onFirstSound((this.announced = this.generation));
    for (let i = 0; i < output.length; i++) {
      const chunk = this.chunks[0];
      this.last = chunk ? chunk[this.offset++]! / 32_768 : Math.abs(this.last) < 1e-4 ? 0 : this.last * 0.9;
      output[i] = this.last;
      if (this.offset !== chunk?.length) continue;
      this.chunks.shift();
      this.offset = 0;
    }
  }
}
