import { createReadStream } from 'node:fs';
import { extname } from 'node:path';
import { messageOf } from '../../contract/errors';
import { TRANSCRIPT_LIMITS } from '../../contract/limits';
import type { Segment } from '../../contract/meeting';
import { decodeText } from './decode';
import { parseJson } from './json';
import { parsePlainText } from './plain';
import { CUE_TIMES, parseSubtitles } from './subtitles';
import { MalformedTranscript, tooLarge, type ImportedTurn, type ParsedTranscript } from './turn';

/** A cue has a name, its times and a few lines of text. */
const LINES_A_TURN = 8;
/** The pace of speech, for turns that have no times. */
const SECONDS_A_CHARACTER = 1 / 15;

export type Transcript = Omit<ParsedTranscript, 'turns'> & { segments: Segment[]; duration: number };

function hasMoreLines(text: string, most: number): boolean {
  let lines = 0;
  for (const _ of text.matchAll(/\S[^\n]*/g)) if (++lines > most) return true;
  return false;
}

function parse(text: string, extension: string): ParsedTranscript {
  const start = text.trimStart();
  if (!start) return { turns: [] };
  if (/^(?:\{\s*["}]|\[\s*[{\]])/.test(start) || extension === '.json') return parseJson(start);
  // Times and markup take at most a few times the room of the words, so this refuses early what would be refused late.
  if (text.length > 5 * TRANSCRIPT_LIMITS.characters)
    throw tooLarge(TRANSCRIPT_LIMITS.characters, 'characters of speech');
  if (hasMoreLines(text, LINES_A_TURN * TRANSCRIPT_LIMITS.turns))
    throw tooLarge(TRANSCRIPT_LIMITS.turns, 'turns');
  const hasCues = CUE_TIMES.test(start.slice(0, 10_000));
  if (hasCues || start.startsWith('WEBVTT')) return { turns: parseSubtitles(text) };
  if (extension === '.srt' || extension === '.vtt') {
    throw new MalformedTranscript(
      'it has no line of times, such as 00:01:02,000 --> 00:01:04,500. If it is plain text, name it .txt.',
    );
  }
  return { turns: parsePlainText(text) };
}

function segmentsOf(turns: ImportedTurn[]): Segment[] {
  const idsAreSound =
    new Set(turns.map(({ id }) => id || undefined)).add(undefined).size === turns.length + 1;
  let clock = 0;
  return turns.map((turn, at) => {
    const { text, start = clock, channel = 'file', words = [], model = null, language, edited } = turn;
    const spoken = Math.round((start + text.length * SECONDS_A_CHARACTER) * 100) / 100;
    clock = Math.max(start, turn.end ?? Math.min(spoken, turns[at + 1]?.start ?? spoken));
    const id = idsAreSound ? turn.id! : `s${at + 1}`;
    return {
      id,
      channel,
      speaker: turn.speaker || null,
      start,
      end: clock,
      text,
      words,
      model,
      ...(language && { language }),
      ...(edited && { edited }),
    };
  });
}

/** Reads Meeting JSON, turns JSON, SRT, WebVTT or plain text. The content decides which; `name` is for messages. */
export function parseTranscript(bytes: Buffer, name: string): Transcript {
  try {
    const text = decodeText(bytes.subarray(0, TRANSCRIPT_LIMITS.bytes));
    if (text === undefined) {
      throw new MalformedTranscript(
        'it is not a text file. Save a document as plain text first; for a recording, use "earmark transcribe".',
      );
    }
    if (bytes.length > TRANSCRIPT_LIMITS.bytes) throw tooLarge(TRANSCRIPT_LIMITS.bytes / 1e6, 'MB');
    const { turns, ...details } = parse(text, extname(name).toLowerCase());
    if (turns.length > TRANSCRIPT_LIMITS.turns) throw tooLarge(TRANSCRIPT_LIMITS.turns, 'turns');
    if (turns.reduce((sum, turn) => sum + turn.text.length, 0) > TRANSCRIPT_LIMITS.characters) {
      throw tooLarge(TRANSCRIPT_LIMITS.characters, 'characters of speech');
    }
    const segments = segmentsOf(turns);
    return {
      ...details,
      segments,
      duration: Math.max(details.duration ?? 0, ...segments.map(({ end }) => end)),
    };
  } catch (error) {
    throw error instanceof MalformedTranscript
      ? new Error(`${name} cannot be read: ${error.message}`)
      : error;
  }
}

/** `-` is standard input. No more than the limit is ever read. */
export async function readTranscript(path: string, name = path): Promise<Transcript> {
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of path === '-' ? process.stdin : createReadStream(path)) {
      chunks.push(chunk as Buffer);
      length += (chunk as Buffer).length;
      if (length > TRANSCRIPT_LIMITS.bytes) break;
    }
  } catch (error) {
    const reasons: Record<string, string> = {
      ENOENT: 'there is no such file. Check the path.',
      EISDIR: 'it is a folder. Name a transcript file.',
      EACCES: 'you do not have permission to read it.',
    };
    throw new Error(
      `${name} cannot be read: ${reasons[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)}`,
      { cause: error },
    );
  }
  return parseTranscript(Buffer.concat(chunks), path === '-' ? 'Standard input' : name);
}
