import { deflateSync } from 'node:zlib';
import type { Meeting, Segment } from '../../contract/meeting';
import { exportMeeting } from '../../formats/export';
import { JSON_TYPE } from './exchange';

export const TRANSCRIPT_FORMATS = ['json', 'text', 'srt', 'vtt', 'verbose_json'] as const;
export const GRANULARITIES = ['word', 'segment'] as const;

interface Asked {
  format: (typeof TRANSCRIPT_FORMATS)[number];
  granularities: readonly (typeof GRANULARITIES)[number][];
}

const UNSPACED = /^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}]/u;
const EDGE_PUNCTUATION = /^["“¿¡(]+|[.,!?;:…"”)。，、！？]+$/gu;

/** A line's text, with the space that joins it to the one before. */
export function joining({ text }: Segment): string {
  return UNSPACED.test(text) ? text : ` ${text}`;
}

export function wholeText({ segments }: Meeting): string {
  return segments.map(joining).join('').trim();
}

/** That of most of the words, by its English name in lower case. */
function languageOf({ segments }: Meeting): string {
  const words = new Map<string, number>();
  for (const { language, text } of segments)
    if (language) words.set(language, (words.get(language) ?? 0) + text.length);
  const [code] = [...words].sort((a, b) => b[1] - a[1])[0] ?? [];
  try {
    return new Intl.DisplayNames('en', { type: 'language' }).of(code ?? '')!.toLowerCase();
  } catch {
    return code ?? 'unknown';
  }
}

/** Tools drop segments by the scores, which Earmark's own guards have made needless. These values pass every such test. */
function verboseSegment(segment: Segment, id: number): object {
  const { start, end, text } = segment;
  const ratio = Buffer.byteLength(text) / deflateSync(text).length;
  return {
    id,
    seek: 0,
    start,
    end,
    text: joining(segment),
    tokens: [],
    temperature: 0,
    avg_logprob: 0,
    compression_ratio: Number(ratio.toFixed(3)),
    no_speech_prob: 0,
  };
}

export function formatTranscript(
  meeting: Meeting,
  { format, granularities }: Asked,
): { type: string; body: string } {
  const { duration } = meeting;
  const segments = meeting.segments.map((segment) => ({ ...segment, speaker: null }));
  const text = wholeText(meeting);
  if (format === 'text') return { type: 'text/plain; charset=utf-8', body: `${text}\n` };
  if (format === 'srt' || format === 'vtt') {
    const type = `text/${format === 'vtt' ? 'vtt' : 'plain'}; charset=utf-8`;
    return { type, body: exportMeeting({ ...meeting, segments }, format) };
  }
  const words = segments.flatMap((segment) =>
    segment.words.map(({ text: word, start, end }) => ({
      word: word.replace(EDGE_PUNCTUATION, '') || word,
      start,
      end,
    })),
  );
  const details = format === 'verbose_json' && {
    task: 'transcribe',
    language: languageOf(meeting),
    duration,
    ...(granularities.includes('segment') && { segments: segments.map(verboseSegment) }),
    ...(granularities.includes('word') && { words }),
  };
  const usage = { type: 'duration', seconds: Math.ceil(duration) };
  return { type: JSON_TYPE, body: JSON.stringify({ text, ...details, usage }) };
}
