import * as z from 'zod';
import type { Encoders } from '../../audio/encoders/client';
import { ENCODED_RATE, SOUND_TYPES, type SoundFormat } from '../../audio/encoders/formats';
import { messageOf, Refusal } from '../../contract/errors';
import { MESSAGE_LIMITS } from '../../contract/limits';
import { checked, voicingSchema } from '../../contract/stream-schemas';
import type { Engine } from '../../engine';
import { checkSpeakable } from '../../tts/speaker';
import { parseJson, readBody } from '../body';
import type { Capacity } from './capacity';
import type { Exchange } from './exchange';
import { voiceOf } from './models';

const name = z.string().max(200);
const bodySchema = z.object({
  input: z.string(),
  model: name.nullish(),
  voice: z.union([name, z.object({ id: name }).transform(({ id }) => id)]).nullish(),
  response_format: z.enum(Object.keys(SOUND_TYPES) as SoundFormat[]).nullish(),
  speed: voicingSchema.shape.speed.nullable(),
  stream_format: z.enum(['audio', 'sse']).nullish(),
});

export interface SpeechRoom {
  engine: Engine;
  encoders: Encoders;
  speakers: Capacity;
}

async function readRequest(exchange: Exchange): Promise<z.output<typeof bodySchema>> {
  const text = await exchange.receiving(readBody(exchange.request));
  if (text === undefined)
    throw new Refusal(`The body may be ${MESSAGE_LIMITS.bytes} bytes at most.`, 'too_large');
  const body = checked(bodySchema, parseJson(text));
  try {
    checkSpeakable(body.input);
  } catch (error) {
    throw new Refusal(messageOf(error), 'invalid_value', 'input');
  }
  return body;
}

/** POST /v1/audio/speech */
export async function serveSpeech(
  { engine, encoders, speakers }: SpeechRoom,
  exchange: Exchange,
): Promise<void> {
  const { signal } = exchange;
  speakers.take(signal);
  const body = await readRequest(exchange);
  const format = body.response_format ?? 'mp3';
  const voice = voiceOf(body.voice ?? undefined, body.model ?? undefined);
  const events = engine.speak(body.input, {
    voice,
    speed: body.speed ?? undefined,
    rate: ENCODED_RATE,
    signal,
  });
  const sounds = async function* (): AsyncIterable<Float32Array> {
    for await (const event of events) if (event.type === 'audio') yield event.samples;
  };
  const asEvents = body.stream_format === 'sse';
  for await (const bytes of encoders.encode(format, sounds())) {
    await (asEvents
      ? exchange.writeEvent({ type: 'speech.audio.delta', audio: Buffer.from(bytes).toString('base64') })
      : exchange.write(SOUND_TYPES[format], bytes));
  }
  const usage = { input_tokens: 0, output_tokens: 0, total_tokens: 0 };
  if (asEvents) await exchange.writeEvent({ type: 'speech.audio.done', usage });
  exchange.end();
}
