import { deinterleave, INT16, type SampleFormat } from './pcm';
import { Resampler } from './resampler';

const FLOAT32: SampleFormat = {
  bytes: 4,
  // One NaN would stay in the VAD's state for good.
  read: (view, offset) => Math.max(-1, Math.min(1, view.getFloat32(offset, true) || 0)),
};

export interface PcmFormat {
  rate: number;
  channels: number;
  encoding: 's16le' | 'f32le';
}

/** Turns interleaved PCM, cut at any byte, into each channel's samples at 16 kHz. */
export class PcmStream {
  readonly bytesPerSecond: number;
  private readonly sample: SampleFormat;
  private readonly resamplers: Resampler[];
  private rest: Uint8Array = new Uint8Array(0);

  constructor({ rate, channels, encoding }: PcmFormat) {
    this.sample = encoding === 's16le' ? INT16 : FLOAT32;
    this.resamplers = Array.from({ length: channels }, () => new Resampler(rate));
    this.bytesPerSecond = rate * channels * this.sample.bytes;
  }

  push(bytes: Uint8Array): Float32Array[] {
    const all = Buffer.concat([this.rest, bytes]);
    const channels = this.resamplers.length;
    this.rest = all.subarray(all.length - (all.length % (channels * this.sample.bytes)));
    return deinterleave(all, this.sample, channels).map((samples, at) => this.resamplers[at]!.push(samples));
  }

  finish(): Float32Array[] {
    return this.resamplers.map((resampler) => resampler.finish());
  }
}
