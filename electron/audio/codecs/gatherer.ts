import type { DecodedFile } from '../file/reader';
import { joinSamples } from '../pcm';

/** Joins a decoder's small outputs into blocks of about a second, and keeps the file's rate that of the last block. */
export class Gatherer {
  private held: Float32Array[][] = [];
  private frames = 0;

  constructor(private readonly file: DecodedFile) {}

  *add(channels: Float32Array[], sampleRate: number): Iterable<Float32Array[]> {
    const isReshaped = sampleRate !== this.file.sampleRate || channels.length !== this.held[0]?.length;
    if (isReshaped || this.frames >= sampleRate) yield* this.flush();
    this.file.sampleRate = sampleRate;
    this.held.push(channels);
    this.frames += channels[0]!.length;
  }

  *flush(): Iterable<Float32Array[]> {
    const { held } = this;
    [this.held, this.frames] = [[], 0];
    if (held[0]) yield held[0].map((_, channel) => joinSamples(held.map((each) => each[channel]!)));
  }
}
