import type { ShellAction } from './desktop';
import type { LanguageModelState } from './facts';
import type { LibraryEvent } from './library';
import type { Channel, MeetingEvent, MeetingSummary } from './meeting';
import type { DownloadProgress, ModelState } from './models';
import type { ReplyEvent } from './replies';
import type { Settings } from './settings';

export interface SystemAudioState {
  /** With `page`, the page must send what the computer plays through `pushAudio`. */
  capture: 'monitor' | 'page';
  /** Why none arrives. */
  fault?: string | undefined;
}

export interface Recording {
  meeting: string;
  /** `finishing` lasts from Stop until the last utterance is transcribed. */
  phase: 'recording' | 'finishing';
  /** With `page`, the page must send the microphone's audio through `pushAudio`. */
  capture: 'device' | 'page' | 'file';
  /** The phase stays `recording`, but audio is dropped. */
  paused: boolean;
  /** Null while system audio is switched off. */
  system: SystemAudioState | null;
  /** No audio has arrived for some seconds. */
  isStalled?: boolean;
  /** The minutes of audio that the disk has room for, once they are few. */
  diskMinutes?: number | undefined;
}

export interface AppState {
  recording: Recording | null;
  /** The model in use, or the chosen one while there is none. */
  speech: ModelState;
  /** After a change of model: the new one, until it takes over. If it fails, it stays here as `failed`. */
  nextSpeech: ModelState | null;
  settings: Settings;
}

/** What the window needs beside the meeting's own events. */
export type AppEvent =
  | { type: 'state'; state: AppState }
  /** A meeting was made or finished, or its title, failed spans or gaps changed. */
  | { type: 'meeting'; summary: MeetingSummary }
  /** About ten times a second of a recording. `level` is RMS, 0 to 1; `time` and `lag` are seconds. */
  | { type: 'level'; channel: Channel; level: number; time: number; lag: number; isDead: boolean }
  /** Any model's download, the speech model's too. */
  | ({ type: 'download'; model: string } & DownloadProgress)
  | { type: 'language-model'; state: LanguageModelState }
  /** The language model wrote this meeting's notes; `getNotes` has them. */
  | { type: 'notes'; id: string }
  /** How far `transcribeAgain` is, from 0 to 1. */
  | { type: 'progress'; id: string; done: number }
  /** A model was installed, removed, measured or set aside, so `listModels` has changed. */
  | { type: 'models' }
  /** From the desktop shell, to its own window. */
  | { type: 'shell'; action: ShellAction }
  /** The level, during `checkMicrophone`. */
  | { type: 'microphone-check'; level: number }
  /** A problem that belongs to no meeting. */
  | { type: 'notice'; message: string };

export type EngineEvent = MeetingEvent | AppEvent | LibraryEvent | ReplyEvent;
