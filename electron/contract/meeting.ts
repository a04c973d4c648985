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

/** Audio that was never captured, or was lost. It is silence in the journal, or takes no time there. */
export interface Gap {
  start: number;
  end: number;
  reason: string;
}

export interface Meeting extends MeetingSummary {
  segments: Segment[];
  facts: Fact[];
  failedSpans: FailedSpan[];
  /** Absent when there are none. */
  gaps?: Gap[];
  /** What the user wrote beside the recording, exactly as typed. */
  typedNotes?: string;
}

/**
 * What happens in one meeting, as `earmark listen --format jsonl` prints it. A segment or fact replaces
 * an earlier one with the same id. A final segment with no text withdraws it. Finals are already stored.
 */
export type MeetingEvent = { meeting: string } & (
  | { type: 'listening' }
  | { type: 'speech-start' | 'speech-end'; channel: Channel; time: number }
  | { type: 'segment'; final: boolean; segment: Segment }
  | { type: 'fact'; fact: Fact }
  /** `about` marks the warnings that the window works out for itself from `level` and `state` events. */
  | {
      type: 'warning' | 'error';
      message: string;
      about?: 'silent-input' | 'no-input' | 'lag' | 'system-audio' | 'disk' | 'gap';
    }
  | { type: 'stopped' }
);
