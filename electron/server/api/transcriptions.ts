import { rm } from 'node:fs/promises';
import * as z from 'zod';
import { Refusal } from '../../contract/errors';
import type { EngineEvent } from '../../contract/events';
import { VOCABULARY_LIMITS } from '../../contract/limits';
import { checked } from '../../contract/stream-schemas';
import type { Engine } from '../../engine';
import type { Capacity } from './capacity';
import type { Exchange } from './exchange';
import { readForm } from './form';
import { speechModelOf } from './models';
import { termsOf } from './prompt-terms';
import {
  formatTranscript,
  GRANULARITIES,
  joining,
  TRANSCRIPT_FORMATS,
  wholeText,
} from './transcript-formats';

/** Fields that it does not name are passed over, as each client has a few of its own. */
const fieldsSchema = z.object({
  model: z.string().optional(),
  language: z.string().optional(),
  prompt: z.string().default(''),
  response_format: z.enum(TRANSCRIPT_FORMATS).default('json'),
  temperature: z.coerce.number().min(0).max(1).optional(),
  timestamp_granularities: z.preprocess(
    (given) => [given ?? GRANULARITIES].flat(),
    z.array(z.enum(GRANULARITIES)),
  ),
  stream: z.stringbool().default(false),
  store: z.stringbool().default(false),
});

export interface TranscriptionRoom {
  engine: Engine;
  uploads: Capacity;
  /** The few that are decoded and transcribed at once. */
  turns: Capacity;
  maxBytes: number;
}

async function transcribe(
  { engine, turns, maxBytes }: TranscriptionRoom,
  exchange: Exchange,
  path: string,
): Promise<void> {
  const { request, signal } = exchange;
  const { fields, fileName: name } = await exchange.receiving(readForm(request, { path, maxBytes, signal }));
  if (!name) throw new Refusal('Send the audio as a file, in the field "file".', 'invalid_value', 'file');
  const { model, language, prompt, stream, store, ...asked } = checked(fieldsSchema, fields);
  const { settings } = await engine.call('getState', {});
  const warnings: string[] = [];
  let isFirst = true;
  const onEvent = (event: EngineEvent): void => {
    if (event.type === 'warning') warnings.push(event.message);
    if (!stream || event.type !== 'segment' || !event.segment.text) return;
    const delta = isFirst ? event.segment.text : joining(event.segment);
    isFirst = false;
    exchange.writeEvent({ type: 'transcript.text.delta', delta }).catch(() => {});
  };

  await turns.queue(signal);
  const meeting = await engine.transcribeFile(path, {
    name,
    signal,
    onEvent,
    language,
    model: speechModelOf(model),
    vocabulary: [...new Set([...termsOf(prompt), ...settings.vocabulary])].slice(0, VOCABULARY_LIMITS.terms),
    save: store,
    facts: store,
    speakers: store,
  });
  const [failed] = meeting.failedSpans;
  // One that is stored shows its gap in the window, where it can be tried again.
  if (failed) {
    const message = `The speech from ${failed.start} s to ${failed.end} s was not transcribed. ${failed.reason}`;
    if (!store) throw new Error(message);
    warnings.push(message);
  }
  if (stream) {
    await exchange.writeEvent({ type: 'transcript.text.done', text: wholeText(meeting) });
    return exchange.end();
  }
  const { type, body } = formatTranscript(meeting, {
    format: asked.response_format,
    granularities: asked.timestamp_granularities,
  });
  exchange.send(type, body, {
    ...(store && { 'Earmark-Meeting': meeting.id }),
    ...(warnings.length > 0 && {
      'Earmark-Warning': warnings
        .join(' ')
        .replace(/[^ -~]/g, '?')
        .slice(0, 1000),
    }),
  });
}

/** POST /v1/audio/transcriptions */
export async function serveTranscription(room: TranscriptionRoom, exchange: Exchange): Promise<void> {
  room.uploads.take(exchange.signal);
  const path = room.engine.uploadPath();
  try {
    await transcribe(room, exchange, path);
  } finally {
    await rm(path, { force: true }).catch(() => {});
  }
}
