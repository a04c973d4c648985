import * as z from 'zod';
import { WHISPER_LANGUAGES } from '../../../models/catalogue';
import { samplesFromSeconds, type SampleSpan } from '../../contract/clock';
import type { HeardWord, Transcript } from '../recogniser';
import { bare } from '../seam';

const timedWords = z
  .array(z.object({ word: z.string(), start: z.number(), end: z.number() }))
  .nullish()
  .catch(null);

/** Servers differ in all but `text`, so the rest is used where it is well formed. */
export const replySchema = z.object({
  text: z.string(),
  language: z.string().nullish().catch(null),
  words: timedWords,
  segments: z
    .array(
      z.object({
        words: timedWords,
        no_speech_prob: z.number().nullish(),
        avg_logprob: z.number().nullish(),
      }),
    )
    .nullish()
    .catch(null),
});

export type Reply = z.infer<typeof replySchema>;

/** Whisper's own rule for a reading of silence. */
function isSilence({ segments }: Reply): boolean {
  return (
    !!segments?.length &&
    segments.every((each) => (each.no_speech_prob ?? 0) > 0.6 && (each.avg_logprob ?? 0) < -1)
  );
}

/** OpenAI's service answers "english", and others "en". */
function languageCode(language: string): string | undefined {
  const names = new Intl.DisplayNames('en', { type: 'language' });
  const said = language.toLowerCase();
  return /^[a-z]{2,3}$/.test(said)
    ? said
    : WHISPER_LANGUAGES.find((code) => names.of(code)?.toLowerCase() === said);
}

/** The time of each letter and digit. Timed words lack punctuation and split differently, but have the same letters. */
function letterSpans(reply: Reply, letters: number, speech: SampleSpan): SampleSpan[] {
  const spread = (count: number, from: number, to: number): SampleSpan[] =>
    Array.from({ length: count }, (_, i) => ({
      startSample: Math.round(from + ((to - from) * i) / count),
      endSample: Math.round(from + ((to - from) * (i + 1)) / count),
    }));
  const timed = reply.words?.length
    ? reply.words
    : (reply.segments?.flatMap((segment) => segment.words ?? []) ?? []);
  const spans = timed.flatMap(({ word, start, end }) =>
    spread(bare(word).length, samplesFromSeconds(start), samplesFromSeconds(end)),
  );
  return spans.length === letters ? spans : spread(letters, speech.startSample, speech.endSample);
}

/** Without times from the server, the words are spread over `speech`. */
export function transcriptOf(reply: Reply, speech: SampleSpan, sampleCount: number): Transcript {
  // whisper.cpp writes "[BLANK_AUDIO]" and the like for what is not speech.
  const text = reply.text.replace(/\[[A-Z_ ]+\]/g, '');
  const pieces =
    ` ${text.trim().replace(/\s+/g, ' ')}`.match(
      / ?(?:[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]\p{P}*|[^ \p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]+)/gu,
    ) ?? [];
  const counts = pieces.map((piece) => bare(piece).length);
  const letters = counts.reduce((sum, count) => sum + count, 0);
  if (letters === 0 || isSilence(reply)) return { words: [] };
  const spans = letterSpans(reply, letters, speech);
  let [letter, reached] = [0, 0];
  const advanceTo = (sample = 0): number => (reached = Math.min(sampleCount, Math.max(reached, sample)));
  const words = pieces.map((piece, index): HeardWord => {
    const startSample = advanceTo(spans[letter]?.startSample);
    letter += counts[index]!;
    return { text: piece, startSample, endSample: advanceTo(spans[letter - 1]?.endSample) };
  });
  return { words, language: reply.language ? languageCode(reply.language) : undefined };
}
