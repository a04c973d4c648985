// Text that is one short piece over and over is what makes a regular expression or a scan go quadratic.
import { parseTranscript } from '../../../electron/formats/import';
import { wordingsOf } from '../../../electron/answer/passages';
import type { Meeting, Segment } from '../../../electron/contract/meeting';
import { TEXT_FORMATS } from '../../../electron/contract/library';
import { correctLine, newTerms } from '../../../electron/engine/line-correction';
import { findQuote } from '../../../electron/facts/evidence';
import { InstantExtractor } from '../../../electron/facts/instant/extractor';
import { keywordReader } from '../../../electron/facts/instant/keywords';
import { exportMeeting } from '../../../electron/formats/export';
import { richNotes } from '../../../electron/formats/rich-notes';
import { searchTokens } from '../../../electron/store/search-tokens';
import { speechChunks } from '../../../electron/tts/chunks';
import { spokenForm } from '../../../electron/tts/spoken-form';

const WORDS = 'a|A|a |A. |um |the the |one |two hundred |I will |Ann: |会|e\u0301'.split('|');
const NUMBERS = '1|1 |1,|1.|,000|1:|$1 |1-'.split('|');
const MARKS =
  ' |\t|\n|\r|.|,|-|?|*|_|(|[|<|&|{|"|\'|\\|#|\u0301\u0323|. | \n|}\n|<v |<b|-->|\x1b[|\x1b]|\x1b[1;|\x9b'.split(
    '|',
  );
export const PIECES = [...WORDS, ...NUMBERS, ...MARKS];

const when = { startedAt: '2026-03-10T09:00:00.000Z', timeZone: 'UTC' };
const lineOf = (text: string): Segment => ({
  id: 's',
  channel: 'file',
  speaker: null,
  start: 0,
  end: 9,
  text,
  words: [{ text: 'hello', start: 0, end: 9 }],
  model: null,
});
const meetingOf = (text: string): Meeting => ({
  ...when,
  id: 'm',
  title: 'A meeting',
  state: 'finished',
  duration: 9,
  segments: [lineOf(text)],
  facts: [],
  failedSpans: [],
  typedNotes: text,
});

function parsed(text: string, name: string) {
  try {
    parseTranscript(Buffer.from(text), name);
  } catch (error) {
    if (!(error as Error).message.startsWith(`${name} cannot be read`)) throw error;
  }
}

/** Everything that takes long text from outside, with no model behind it. */
export const READERS: Record<string, (text: string) => unknown> = {
  'plain text': (text) => parsed(`${'A: hello there\n'.repeat(300)}${text}`, 'a.txt'),
  subtitles: (text) =>
    parsed(
      `${'00:01.000 --> 00:02.000\nhello there\n\n'.repeat(120)}00:03.000 --> 00:04.000\n${text}`,
      'a.vtt',
    ),
  JSON: (text) => parsed(JSON.stringify([{ text, speaker: text, start: text }]), 'a.json'),
  'broken JSON': (text) => parsed(`{"turns": [${text}`, 'a.json'),
  'fact rules': (text) => new InstantExtractor(keywordReader, when).read([lineOf(text)]),
  evidence: (text) => findQuote(text, `${text.slice(-200)} not said`),
  answers: wordingsOf,
  search: searchTokens,
  exports: (text) => [
    richNotes(meetingOf(text)),
    TEXT_FORMATS.map((format) => exportMeeting(meetingOf(text), format)),
  ],
  corrections: (text) => [correctLine(lineOf('hello'), text), newTerms('hello', text, [])],
  speech: (text) => speechChunks(text).map(spokenForm),
};

export const textOf = (piece: string, characters: number) =>
  `Hello ${piece.repeat(characters / piece.length)}x y`;

export async function cpuMsOf(work: () => unknown) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}
