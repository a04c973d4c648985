import * as z from 'zod';
import { TEXT_LIMITS } from './limits';
import type { MeetingSummary, Segment } from './meeting';

export const TEXT_FORMATS = ['text', 'json', 'srt', 'vtt', 'md'] as const;
export const EXPORT_FORMATS = [...TEXT_FORMATS, 'docx', 'pdf', 'csv', 'ics'] as const;
export type TextFormat = (typeof TEXT_FORMATS)[number];
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/** For file dialogs. The content of a file decides how it is read. */
export const RECORDING_EXTENSIONS = 'wav flac mp3 m4a aac ogg oga opus webm mka mkv mp4 mov'.split(' ');
export const TRANSCRIPT_EXTENSIONS = ['srt', 'vtt', 'txt', 'md', 'json'];

/** Days that a finished meeting's audio is kept. Null keeps it for good. */
export const keepAudioDaysSchema = z.int().min(0).max(36_500).nullable();

const id = z.string().min(1).max(200);

export const libraryCommandSchemas = {
  renameMeeting: z.object({ id, title: z.string().trim().min(1).max(TEXT_LIMITS.title) }),
  /** Hides the meeting at once. It leaves the disk half a minute later, or when Earmark closes. */
  deleteMeeting: z.object({ id }),
  restoreMeeting: z.object({ id }),
  /** Corrects a line, or with no text removes it. Its facts follow as `fact` events. */
  editSegment: z.object({ meeting: id, id, text: z.string().max(TEXT_LIMITS.line) }),
  /** Brings back a line that was removed in the last half minute, with its facts. */
  restoreSegment: z.object({ meeting: id, id }),
  saveTypedNotes: z.object({ id, text: z.string().max(TEXT_LIMITS.typedNotes) }),
  exportMeeting: z.object({ id, format: z.enum(EXPORT_FORMATS) }),
  /** The notes and facts, for the clipboard. */
  getRichNotes: z.object({ id }),
  /** The seconds of audio at `audio/ID.wav`, beside the page. Zero when the meeting has none. */
  getAudioSeconds: z.object({ id }),
  /** What all audio takes on disk, and how many meetings would lose theirs under this limit. */
  getAudioUse: z.object({ keepAudioDays: keepAudioDaysSchema }),
  listImports: z.object({}),
  cancelImport: z.object({ id }),
};

/** A file on its way into the library. */
export interface FileImport {
  id: string;
  name: string;
  /** Null while it waits for its turn. */
  meeting: string | null;
  /** From 0 to 1, or null when there is no telling. */
  done: number | null;
}

export type LibraryFault = 'damaged' | 'newer';

export interface Restoration {
  /** Where the faulty database is now. */
  setAside: string | null;
  /** The ids of those that came back. */
  meetings: string[];
}

export interface LibraryCommandResults {
  renameMeeting: MeetingSummary;
  deleteMeeting: void;
  restoreMeeting: MeetingSummary;
  /** `terms` are the names that the correction brought in, and the vocabulary lacks. */
  editSegment: { segment: Segment; terms: string[] };
  restoreSegment: void;
  saveTypedNotes: void;
  exportMeeting: { name: string; base64: string; warning?: string };
  getRichNotes: { html: string; text: string };
  getAudioSeconds: number;
  getAudioUse: { bytes: number; expiring: number };
  listImports: FileImport[];
  cancelImport: void;
}

export type LibraryEvent = { type: 'imports'; imports: FileImport[] } | { type: 'deleted'; id: string };
