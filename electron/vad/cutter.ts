import type { VadSettings } from '../contract/settings';
import type { SpeechJudge } from './silero';
import { FRAME_SAMPLES, UtteranceBuffer, type UtteranceEvent } from './utterance-buffer';

/** Decides which stretches of a stream go to the model. It takes chunks of any size, one call at a time. */
export interface Cutter {
  push(samples: Float32Array): Promise<UtteranceEvent[]>;
  finish(): Promise<UtteranceEvent[]>;
}

/** Cuts at the pauses between utterances, and leaves out what is not speech. */
export function voiceCutter(judge: SpeechJudge, settings: VadSettings, startSample = 0): Cutter {
  const buffer = new UtteranceBuffer(settings, startSample);
  let endSample = startSample;
  let rest = new Float32Array(0);

  const judgeFrames = async (frames: Float32Array): Promise<UtteranceEvent[]> => {
    if (frames.length === 0) return [];
    return [...(await judge(frames))].flatMap((probability, index) => {
      let energy = 0;
      for (let i = index * FRAME_SAMPLES; i < (index + 1) * FRAME_SAMPLES; i++) energy += frames[i]! ** 2;
      return buffer.push(probability, energy);
    });
  };
  return {
    push(samples) {
      endSample += samples.length;
      const all = new Float32Array(rest.length + samples.length);
      all.set(rest);
      all.set(samples, rest.length);
      const whole = all.length - (all.length % FRAME_SAMPLES);
      rest = all.slice(whole);
      return judgeFrames(all.subarray(0, whole));
    },
    finish: () => Promise.resolve(buffer.finish(endSample)),
  };
}

/** Passes on all the audio, in chunks that overlap so that every word is whole in one of them. */
export function continuousCutter(chunkSamples: number, overlapSamples: number, firstSample = 0): Cutter {
  let [startSample, endSample] = [firstSample, firstSample];
  const start = (continued: boolean): UtteranceEvent => ({
    type: 'start',
    startSample,
    voicedSample: startSample,
    continued,
  });
  return {
    push(samples) {
      const events = endSample === firstSample && samples.length > 0 ? [start(false)] : [];
      endSample += samples.length;
      while (endSample > startSample + chunkSamples) {
        events.push({
          type: 'end',
          reason: 'max-duration',
          span: { startSample, endSample: startSample + chunkSamples },
        });
        startSample += chunkSamples - overlapSamples;
        events.push(start(true));
      }
      return Promise.resolve(events);
    },
    finish: () =>
      Promise.resolve(
        endSample > firstSample ? [{ type: 'end', reason: 'stop', span: { startSample, endSample } }] : [],
      ),
  };
}
