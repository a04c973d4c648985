import type { Fact } from './facts';

export type Channel = 'microphone' | 'system' | 'file';

/** Times here are seconds from the start of the audio. */
export interface Word {
  text: string;
  start: number;
  end: number;
}

export interface Segment {
  id: string;
  channel: Channel;
  speaker: string | null;
  start: number;
  end: number;
  text: string;
  words: Word[];
  model: string | null;
  /** The language spoken, as an ISO 639 code, where it is known. */
  language?: string;
  /** The user corrected this line, so transcribing again keeps it. */
  edited?: true;
}

/** `interrupted` is a meeting whose process ended before all its audio was transcribed. */
export type MeetingState = 'recording' | 'interrupted' | 'finished';

export interface MeetingSummary {
  id: string;
  title: string;
  /** ISO 8601, in UTC. */
  startedAt: string;
  /** The IANA zone in which words such as "tomorrow" were spoken. */
  timeZone: string;
  duration: number;
  state: MeetingState;
}

/** Speech that the model kept failing on. Its audio is stored, so it can be tried again. */
export interface FailedSpan {
  channel: Channel;
  start: number;
  end: number;
  reason: string;
}

export interface Meeting extends MeetingSummary {
  segments: Segment[];
  facts: Fact[];
  failedSpans: FailedSpan[];
  /** What the user wrote beside the recording, exactly as typed. */
  typedNotes?: string;
}
