import { Readable } from 'node:stream';
import { samplesFromMs, samplesFromSeconds } from '../contract/clock';
import type { PageGap } from '../contract/page-audio';
import { deinterleave, INT16 } from './pcm';
import { Resampler } from './resampler';
import { gapEvents, type AudioSource, type SourceEvent } from './source';

const GAP_REASONS: Record<PageGap, string> = {
  reload: 'The window was loading again.',
  unplugged: 'The microphone was unplugged or stopped.',
};

export interface PageSource {
  source: AudioSource;
  /** Takes base64 of 16-bit mono samples. The rate may change between calls. Does nothing after the stop. */
  push(pcm: string, sampleRate: number, afterGap?: PageGap): void;
}

/** The microphone as the page captures it. Audio that is pushed before the source is read is kept. */
export function createPageSource(): PageSource {
  const events = new Readable({ objectMode: true, read: () => {} });
  let current: { sampleRate: number; resampler: Resampler } | undefined;
  let ended = false;
  let heardAtMs = performance.now();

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
    push(pcm, sampleRate, afterGap) {
      if (ended || events.destroyed) return;
      const samples = deinterleave(Buffer.from(pcm, 'base64'), INT16, 1)[0]!;
      if (afterGap) {
        const missed =
          samplesFromMs(performance.now() - heardAtMs) - samplesFromSeconds(samples.length / sampleRate);
        for (const event of gapEvents('Recording continues.', GAP_REASONS[afterGap], missed))
          events.push(event);
      }
      heardAtMs = performance.now();
      if (current?.sampleRate !== sampleRate) {
        emit(current?.resampler.finish());
        current = { sampleRate, resampler: new Resampler(sampleRate) };
      }
      emit(current.resampler.push(samples));
    },
  };
}
