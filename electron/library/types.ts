// The package's types. They reach only files that import no library, so a user needs nothing else installed.
import type { Meeting, MeetingEvent, MeetingSummary } from '../contract/meeting';
import type {
  RecognitionEvent,
  RecognitionInput,
  RecognitionOptions,
  Source,
  SpeechEvent,
  SpeechOptions,
} from '../contract/streams';

export type { Evidence, Fact, FactKind, FactStatus } from '../contract/facts';
export type { Channel, Meeting, MeetingEvent, MeetingSummary, Segment, Word } from '../contract/meeting';
export type {
  RecognitionEvent,
  RecognitionInput,
  RecognitionOptions,
  SpeechEvent,
  SpeechOptions,
} from '../contract/streams';

/** What is left out comes from the user's settings. */
export interface EarmarkOptions {
  /** The data folder. Default: `EARMARK_HOME`, or the one that the window uses. */
  home?: string;
  /** A speech model's id. It is downloaded on first use. */
  model?: string;
  /** An ISO 639 code, or null to detect the language. */
  language?: string | null;
  /** Names and terms to spell as given. */
  vocabulary?: string[];
}

export interface TranscribeOptions {
  /** Keeps the meeting in the library. Default: false. */
  save?: boolean;
  /** Default: true. */
  facts?: boolean;
}

export interface ListenOptions {
  /** A microphone's name, or a part of it. */
  device?: string;
  /** A file to play at the pace of speech, in place of a microphone. */
  input?: string;
  /** Stops the recording. The events go on until the last words are in. */
  signal?: AbortSignal;
}

export interface Earmark {
  transcribe(path: string, options?: TranscribeOptions): Promise<Meeting>;
  /** Records and saves a meeting, from `listening` to `stopped`. Leaving the loop stops it, and loses nothing. */
  listen(options?: ListenOptions): AsyncIterable<MeetingEvent>;
  /** Live text and facts for audio of your own. It stores nothing, and ends when the audio does. */
  recognise(audio: Source<RecognitionInput>, options: RecognitionOptions): AsyncIterable<RecognitionEvent>;
  /** Sound as it is made. Each item of a source is a passage. */
  speak(text: string | Source<string>, options?: SpeechOptions): AsyncIterable<SpeechEvent>;
  listMeetings(): Promise<MeetingSummary[]>;
  getMeeting(id: string): Promise<Meeting>;
  /** Finishes a recording and ends the workers, which otherwise keep the process alive. */
  close(): Promise<void>;
}

export declare function openEarmark(options?: EarmarkOptions): Earmark;
