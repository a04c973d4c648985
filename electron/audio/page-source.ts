import { Readable } from 'node:stream';
import { deinterleave, INT16 } from './pcm';
import { Resampler } from './resampler';
import type { AudioSource, SourceEvent } from './source';

export interface PageSource {
  source: AudioSource;
  /** Takes base64 of 16-bit mono samples. The rate may change between calls. Does nothing after the stop. */
  push(pcm: string, sampleRate: number): void;
}

/** The microphone as the page captures it. Audio that is pushed before the source is read is kept. */
export function createPageSource(): PageSource {
  const events = new Readable({ objectMode: true, read: () => {} });
  let current: { sampleRate: number; resampler: Resampler } | undefined;
  let ended = false;

  const emit = (samples: Float32Array | undefined): void => {
    if (samples?.length) events.push({ type: 'audio', samples } satisfies SourceEvent);
  };
  const end = (): void => {
    ended = true;
    emit(current?.resampler.finish());
    events.push(null);
  };
  return {
    source(stop) {
      if (stop.aborted) end();
      else stop.addEventListener('abort', end, { once: true });
      return events;
    },
    push(pcm, sampleRate) {
      if (ended || events.destroyed) return;
      if (current?.sampleRate !== sampleRate) {
        emit(current?.resampler.finish());
        current = { sampleRate, resampler: new Resampler(sampleRate) };
      }
      emit(current.resampler.push(deinterleave(Buffer.from(pcm, 'base64'), INT16, 1)[0]!));
    },
  };
}
