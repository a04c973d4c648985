import * as z from 'zod';
import { messageOf } from '../../contract/errors';
import { FACT_KINDS, FACT_STATUSES } from '../../contract/facts';
import { OversizedJson, parseBoundedJson } from '../../contract/json';
import { TEXT_LIMITS, TRANSCRIPT_LIMITS } from '../../contract/limits';
import { CLOCK, MalformedTranscript, secondsOf, tooLarge, type ParsedTranscript } from './turn';

const MAX_SECONDS = 1e7;
const MAX_LABEL_LENGTH = 200;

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
const label = z
  .union([z.string(), z.number()], 'should be text')
  .transform((value) => String(value).trim())
  .refine((text) => text.length <= MAX_LABEL_LENGTH, 'is too long');
/** Other programs' files have other things under these names, and facts do not need them. */
const ifValid = <Schema extends z.ZodType>(schema: Schema): z.ZodCatch<z.ZodOptional<Schema>> =>
  schema.optional().catch(undefined);
/** The same for a list. It stops at the first wrong item, where an array's schema would describe every one. */
const listIfValid = <Item>(item: z.ZodType<Item>): z.ZodType<Item[] | undefined> =>
  z
    .unknown()
    .optional()
    .transform((list) => {
      const items: Item[] = [];
      const isValid = (each: unknown): boolean => {
        const parsed = item.safeParse(each);
        if (parsed.success) items.push(parsed.data);
        return parsed.success;
      };
      return Array.isArray(list) && list.every(isValid) ? items : undefined;
    });

const turn = z.object(
  {
    text: z.string('should be text'),
    speaker: label.nullish(),
    start: time.nullish().transform((value) => value ?? undefined),
    end: time.nullish().transform((value) => value ?? undefined),
    id: ifValid(label),
    channel: ifValid(z.enum(['microphone', 'system', 'file'])),
    words: listIfValid(z.object({ text: z.string(), start: time, end: time })),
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
  evidence: listIfValid(z.object({ segment: z.string(), quote: z.string() })).transform((list) => list ?? []),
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
  typedNotes: ifValid(z.string().max(TEXT_LIMITS.typedNotes)),
  facts: listIfValid(fact),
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
    value = parseBoundedJson(text, TRANSCRIPT_LIMITS);
  } catch (error) {
    if (error instanceof OversizedJson) throw new MalformedTranscript(`it ${error.message}.`);
    if (/\}\s*\n\{/.test(text))
      throw new MalformedTranscript(
        'it holds more than one JSON value. Put each meeting in a file of its own.',
      );
    // The parser's own message may quote the transcript, and messages end up in logs.
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    const line = position
      ? ` at line ${text.slice(0, Number(position)).replace(/[^\n]+/g, '').length + 1}`
      : '';
    throw new MalformedTranscript(`it is not valid JSON${line}. Check that the file is whole.`);
  }
  const fields = (Array.isArray(value) ? { turns: value } : (value ?? {})) as Record<string, unknown>;
  const list = fields.turns ?? fields.segments;
  if (!Array.isArray(list)) {
    throw new MalformedTranscript(
      'it has no list of "turns" or "segments". Give {"turns": [{"speaker", "start", "end", "text"}]}.',
    );
  }
  if (list.length > TRANSCRIPT_LIMITS.turns) throw tooLarge(TRANSCRIPT_LIMITS.turns, 'turns');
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
