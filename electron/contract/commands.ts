import * as z from 'zod';
import type { AppState, EngineEvent, Recording } from './events';
import { factCommandSchemas, type FactCommandResults } from './fact-commands';
import { keyCommandSchemas, type KeyCommandResults } from './keys';
import {
  libraryCommandSchemas,
  type LibraryCommandResults,
  type LibraryFault,
  type Restoration,
} from './library';
import type { Meeting, MeetingSummary } from './meeting';
import type { MicrophoneVerdict } from './microphone-check';
import type { ModelInfo, SelfTest } from './models';
import { PAGE_GAPS, pageAudioSchema } from './page-audio';
import { searchCommandSchemas, type SearchCommandResults } from './search';
import { replyCommandSchemas, type ReplyCommandResults } from './replies';
import { settingsSchema } from './settings';
import { speakerCommandSchemas, type SpeakerCommandResults } from './speakers';

export interface InputDevice {
  name: string;
  sampleRate: number;
  channels: number;
  isDefault: boolean;
}

/** `page` means that PortAudio is missing here, so the page lists and opens the microphones itself. */
export type DeviceList = { capture: 'device'; devices: InputDevice[] } | { capture: 'page'; reason: string };

const none = z.object({});
const byId = z.object({ id: z.string().min(1).max(200) });

/** What each command takes. Every door checks a message against this before the engine sees it. */
export const commandSchemas = {
  getState: none,
  /** Takes the whole settings. Model, compute, language and vocabulary apply at once, the rest from the next recording. */
  saveSettings: settingsSchema,
  listDevices: none,
  /** Listens for a few seconds, with `microphone-check` events, and keeps nothing. */
  checkMicrophone: none,
  listModels: none,
  /** Downloads a model, with `download` events, and self-tests a new speech model. Resolves when it is usable. */
  pullModel: byId,
  /** Makes `pullModel` reject. What has arrived is kept for the next try. */
  cancelPull: byId,
  removeModel: byId,
  /** Installs a Whisper or Parakeet model from a hub repository ("owner/name") or a folder, and self-tests it. */
  addModel: z.object({ source: z.string().min(1).max(1000), id: byId.shape.id.optional() }),
  /** Runs the self-test again, which measures the speed, and sets the model aside or brings it back. */
  measureModel: byId,
  /** Downloads and loads the chosen speech model. Progress and failure arrive as `state` events. */
  prepareSpeech: none,
  /** Resolves when the first audio has arrived, or at once for `page`. Rejects when there is no microphone. */
  startRecording: z.object({ capture: z.enum(['device', 'page']) }),
  pushAudio: pageAudioSchema.extend({
    channel: z.enum(['microphone', 'system']).optional(),
    /** Why the page captured nothing between the audio before and this. */
    afterGap: z.enum(PAGE_GAPS).optional(),
  }),
  pauseRecording: z.object({ paused: z.boolean() }),
  /** Resolves when all that was said is stored. */
  stopRecording: none,
  listMeetings: none,
  getMeeting: byId,
  /** Transcribes what an interrupted meeting still lacks, and its failed spans. */
  finishMeeting: byId,
  /** Reads the whole database. Null when it is sound. */
  checkLibrary: none,
  /** Sets a faulty database aside, and brings back each meeting that has a folder. Some may be `interrupted`. */
  restoreLibrary: none,
  /** Replaces a meeting's transcript from its stored audio, in one step at the end. Edited lines stay. */
  transcribeAgain: byId.extend({ model: settingsSchema.shape.speechModel.unwrap() }),
  cancelTranscribeAgain: byId,
  ...keyCommandSchemas,
  ...factCommandSchemas,
  ...speakerCommandSchemas,
  ...searchCommandSchemas,
  ...libraryCommandSchemas,
  ...replyCommandSchemas,
};

export interface CommandResults
  extends
    KeyCommandResults,
    SpeakerCommandResults,
    FactCommandResults,
    SearchCommandResults,
    LibraryCommandResults,
    ReplyCommandResults {
  getState: AppState;
  saveSettings: void;
  listDevices: DeviceList;
  checkMicrophone: MicrophoneVerdict;
  listModels: ModelInfo[];
  pullModel: void;
  cancelPull: void;
  removeModel: void;
  addModel: ModelInfo;
  measureModel: SelfTest;
  prepareSpeech: void;
  startRecording: Recording;
  pushAudio: void;
  pauseRecording: void;
  stopRecording: void;
  listMeetings: MeetingSummary[];
  getMeeting: Meeting;
  finishMeeting: void;
  checkLibrary: LibraryFault | null;
  restoreLibrary: Restoration;
  /** Null when it was cancelled. */
  transcribeAgain: Meeting | null;
  cancelTranscribeAgain: void;
}

export type CommandName = keyof typeof commandSchemas;
export type CommandParams<Name extends CommandName> = z.infer<(typeof commandSchemas)[Name]>;

/** The engine as every door offers it: over Electron's IPC, over a WebSocket, or in the same process. */
export interface EngineClient {
  call<Name extends CommandName>(name: Name, params: CommandParams<Name>): Promise<CommandResults[Name]>;
  /** Returns the function that ends the subscription. */
  subscribe(listener: (event: EngineEvent) => void): () => void;
}
