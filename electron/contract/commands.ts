import * as z from 'zod';
import type { AppState, EngineEvent, Recording } from './events';
import { factCommandSchemas, type FactCommandResults } from './fact-commands';
import type { Meeting, MeetingSummary } from './meeting';
import type { ModelInfo } from './models';
import { settingsSchema } from './settings';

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
  listModels: none,
  /** Downloads and loads the chosen speech model. Progress and failure arrive as `state` events. */
  prepareSpeech: none,
  /** Resolves when the first audio has arrived, or at once for `page`. Rejects when there is no microphone. */
  startRecording: z.object({ capture: z.enum(['device', 'page']) }),
  /** `pcm` is base64 of 16-bit little-endian mono samples. */
  pushAudio: z.object({ pcm: z.base64().max(1_000_000), sampleRate: z.int().min(8000).max(192_000) }),
  /** Resolves when all that was said is stored. */
  stopRecording: none,
  listMeetings: none,
  getMeeting: byId,
  /** Transcribes what an interrupted meeting still lacks, and its failed spans. */
  finishMeeting: byId,
  /** Replaces a meeting's transcript from its stored audio, in one step at the end. Edited lines stay. */
  transcribeAgain: byId.extend({ model: settingsSchema.shape.speechModel.unwrap() }),
  cancelTranscribeAgain: byId,
  ...factCommandSchemas,
};

export interface CommandResults extends FactCommandResults {
  getState: AppState;
  saveSettings: void;
  listDevices: DeviceList;
  listModels: ModelInfo[];
  prepareSpeech: void;
  startRecording: Recording;
  pushAudio: void;
  stopRecording: void;
  listMeetings: MeetingSummary[];
  getMeeting: Meeting;
  finishMeeting: void;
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
