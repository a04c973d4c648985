import type { RunnerEvent } from '../../asr/runner';
import type { Journal } from '../../audio/journal';
import type { OwnVoice } from '../../audio/own-voice';

export type MeetingAudio = Pick<Journal, 'length' | 'erase'>;

/** What a recording passes through, so that questions and Earmark's own voice stay out of it. */
export interface Asides {
  ownVoice: Pick<OwnVoice, 'remove' | 'isEchoOnly' | 'forget'>;
  /** The microphone's samples, or silence in place of a question. */
  divert(samples: Float32Array): Float32Array;
  /** The microphone's event, without the text of a question. */
  filter(event: RunnerEvent, audio: MeetingAudio): RunnerEvent;
}
