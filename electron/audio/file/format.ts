import { extname } from 'node:path';
import { UnreadableAudio, type ByteReader } from './reader';

/** `mp3` and `adts` are bare streams of frames. The last three are containers. */
export type CompressedFormat = 'mp3' | 'adts' | 'mp4' | 'ogg' | 'matroska';
export type AudioFormat = 'wav' | 'flac' | CompressedFormat;

const MAX_TAGS = 100;
const READABLE = 'WAV, FLAC, MP3, M4A, Ogg, Opus, WebM or MP4';

/** By the first bytes, as Latin-1. */
const FORMATS: [RegExp, AudioFormat][] = [
  [/^(RIFF|RIFX|RF64|BW64).{4}WAVE/s, 'wav'],
  [/^fLaC/, 'flac'],
  [/^OggS/, 'ogg'],
  [/^[^ -~].{3}(ftyp|moov|styp)/s, 'mp4'],
  [/^.E\xdf\xa3/s, 'matroska'],
  [/^\xff[\xf0\xf1\xf8\xf9]/, 'adts'],
  // Not Layer I, whose first bytes are also the mark of UTF-16 text.
  [/^\xff[\xe2-\xe5\xf2-\xf5\xfa-\xfd]/, 'mp3'],
];
const OTHER_FORMATS: [RegExp, string][] = [
  [/^FORM.{4}AIF/s, 'an AIFF'],
  [/^RIFF.{4}AVI /s, 'an AVI'],
  [/^0&\xb2u\x8e/, 'a Windows Media'],
  [/^#!AMR/, 'an AMR'],
  [/^caff[^ -~]/, 'a CAF'],
];

/** Gives undefined for what is no recording at all. It leaves the reader after any ID3 tag. */
export async function detectFormat(reader: ByteReader, path: string): Promise<AudioFormat | undefined> {
  let start = await reader.peek(12);
  let isTagged = false;
  for (let tags = 0; start.length === 12 && /^ID3[^ -~]/.test(start.toString('latin1')); tags++) {
    if (tags === MAX_TAGS) throw new UnreadableAudio('has tags with no end. Copy or export it again.');
    // A tag's size has seven bits in each byte.
    await reader.skipHeader(10 + start.subarray(6, 10).reduce((size, byte) => size * 128 + (byte & 127), 0));
    [start, isTagged] = [await reader.peek(12), true];
  }
  const matches = ([pattern]: [RegExp, string]): boolean => pattern.test(start.toString('latin1'));
  const other = OTHER_FORMATS.find(matches)?.[1];
  if (other)
    throw new UnreadableAudio(`is ${other} file, which Earmark cannot read. Convert it to ${READABLE}.`);
  // An MP3 may start with padding, or in the middle of a frame.
  const mayBeMp3 = start.length > 0 && (isTagged || extname(path).toLowerCase() === '.mp3');
  return FORMATS.find(matches)?.[1] ?? (mayBeMp3 ? 'mp3' : undefined);
}

export async function requireFormat(reader: ByteReader, path: string): Promise<AudioFormat> {
  if ((await reader.peek(1)).length === 0) throw new UnreadableAudio('is empty. Copy or export it again.');
  const format = await detectFormat(reader, path);
  if (format) return format;
  throw new UnreadableAudio(`is not an audio file that Earmark can read. Give it ${READABLE}.`);
}
