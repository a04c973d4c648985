import * as z from 'zod';
import { messageOf } from '../../contract/errors';
import { FACT_KINDS, FACT_STATUSES } from '../../contract/facts';
import { LIBRARY_LIMITS } from '../../contract/library';
import { CLOCK, MalformedTranscript, secondsOf, type ParsedTranscript } from './turn';

const MAX_SECONDS = 1e7;

const time = z.preprocess(
  (value) =>
    typeof value === 'string' && new RegExp(`^(?:${CLOCK}|\\d+(?:[.,]\\d+)?)$`).test(value.trim())
      ? secondsOf(value)
      : value,
  z
    .number('should be a number of seconds')
    .min(0, 'should not be negative')
    .max(MAX_SECONDS, 'is too large for seconds'),
);
const label = z.union([z.string(), z.number()], 'should be text').transform((value) => String(value).trim());
/** Other programs' files have other things under these names, and facts do not need them. */
const ifValid = <Schema extends z.ZodType>(schema: Schema): z.ZodCatch<z.ZodOptional<Schema>> =>
  schema.optional().catch(undefined);

const turn = z.object(
  {
    text: z.string('should be text'),
    speaker: label.nullish(),
    start: time.nullish().transform((value) => value ?? undefined),
    end: time.nullish().transform((value) => value ?? undefined),
    id: ifValid(label),
    channel: ifValid(z.enum(['microphone', 'system', 'file'])),
    words: ifValid(z.array(z.object({ text: z.string(), start: time, end: time }))),
    model: ifValid(z.string()),
    language: ifValid(z.string().regex(/^[a-z]{2,3}$/)),
    edited: ifValid(z.literal(true)),
  },
  'should be an object with "text"',
);

const fact = z.object({
  id: z.string().min(1).max(200),
  kind: z.enum(FACT_KINDS),
  text: z.string().min(1),
  evidence: z.array(z.object({ segment: z.string(), quote: z.string() })),
  status: z.enum(FACT_STATUSES),
  supersedes: z.string().optional(),
  owner: z.string().optional(),
  due: z.iso.date().optional(),
  amount: z.number().optional(),
  unit: z.string().optional(),
  confidence: z.number(),
  source: z.enum(['instant', 'llm', 'user']),
  edited: z.literal(true).optional(),
});

const meeting = z.object({
  id: ifValid(z.string().min(1)),
  title: ifValid(z.string().min(1)),
  duration: ifValid(time),
  date: ifValid(z.string().trim()),
  startedAt: ifValid(z.iso.datetime({ offset: true })),
  timeZone: ifValid(z.string().refine(isTimeZone)),
  typedNotes: ifValid(z.string().max(LIBRARY_LIMITS.typedNotes)),
  facts: ifValid(z.array(fact)),
});

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}

/** Earmark's Meeting, `{"turns": […]}`, or a bare list of turns. */
export function parseJson(text: string): ParsedTranscript {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    if (/\}\s*\n\{/.test(text))
      throw new MalformedTranscript(
        'it holds more than one JSON value. Put each meeting in a file of its own.',
      );
    throw new MalformedTranscript(
      `it is not valid JSON (${messageOf(error).replace(/\s+/g, ' ')}). Check that the file is whole.`,
    );
  }
  const fields = (Array.isArray(value) ? { turns: value } : (value ?? {})) as Record<string, unknown>;
  const list = fields.turns ?? fields.segments;
  if (!Array.isArray(list)) {
    throw new MalformedTranscript(
      'it has no list of "turns" or "segments". Give {"turns": [{"speaker", "start", "end", "text"}]}.',
    );
  }
  const turns = list.map((item, at) => {
    const parsed = turn.safeParse(item);
    if (parsed.success) return parsed.data;
    const { path, message } = parsed.error.issues[0]!;
    throw new MalformedTranscript(
      `${path.length > 0 ? `"${path.join('.')}" of ` : ''}turn ${at + 1} ${message}.`,
    );
  });
  return { ...meeting.parse(fields), turns };
}
