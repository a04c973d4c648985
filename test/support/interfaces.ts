// The JSON that other programs rely on. Fields may be added, and none of these may change.
import * as z from 'zod';

const timed = { text: z.string(), start: z.number(), end: z.number() };
const segmentSchema = z.object({
  ...timed,
  id: z.string(),
  channel: z.enum(['microphone', 'system', 'file']),
  speaker: z.string().nullable(),
  words: z.array(z.object(timed)),
  model: z.string().nullable(),
});

export const evidenceSchema = z.array(z.object({ segment: z.string(), quote: z.string() }));

const factSchema = z.object({
  id: z.string(),
  kind: z.enum(['decision', 'action', 'question', 'date', 'figure', 'statement']),
  text: z.string(),
  evidence: evidenceSchema.min(1),
  status: z.enum(['open', 'done', 'superseded', 'dismissed']),
  supersedes: z.string().optional(),
  owner: z.string().optional(),
  due: z.iso.date().optional(),
  amount: z.number().optional(),
  unit: z.string().optional(),
  confidence: z.number(),
  source: z.enum(['instant', 'llm', 'user']),
});

export const meetingSchema = z
  .object({
    id: z.string(),
    duration: z.number(),
    segments: z.array(segmentSchema),
    facts: z.array(factSchema),
  })
  .refine(
    ({ segments, facts }) =>
      facts
        .flatMap(({ evidence }) => evidence)
        .every(({ segment, quote }) => segments.find(({ id }) => id === segment)?.text.includes(quote)),
    'Each quote is in the text of its segment',
  );

export const eventSchema = z.union([
  z.object({ type: z.literal('listening'), meeting: z.string() }),
  z.object({ type: z.enum(['speech-start', 'speech-end']), channel: z.string(), time: z.number() }),
  z.object({ type: z.literal('segment'), final: z.boolean(), segment: segmentSchema }),
  z.object({ type: z.literal('fact'), fact: factSchema }),
  z.object({ type: z.enum(['warning', 'error']), message: z.string() }),
  z.object({ type: z.literal('stopped') }),
]);
