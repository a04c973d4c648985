import * as z from 'zod';
import { Refusal } from '../../contract/errors';
import { checked, recognitionSchema } from '../../contract/stream-schemas';
import type { RecognitionInput } from '../../contract/streams';
import type { Engine } from '../../engine';
import type { Capacity } from './capacity';
import { speechModelOf } from './models';
import type { Peer } from './peer';

/** Strict, because a misspelt `channels` would otherwise give nonsense, and no error. */
const messageSchema = z.discriminatedUnion(
  'type',
  [
    z.strictObject({ type: z.literal('start'), ...recognitionSchema.shape }),
    z.strictObject({ type: z.literal('flush') }),
    z.strictObject({ type: z.literal('stop') }),
  ],
  'Send start, flush or stop',
);

async function next(peer: Peer): Promise<Uint8Array | z.output<typeof messageSchema>> {
  const received = await peer.receive();
  return received instanceof Uint8Array ? received : checked(messageSchema, received);
}

async function* inputOf(peer: Peer): AsyncIterable<RecognitionInput> {
  for (;;) {
    const message = await next(peer);
    if (message instanceof Uint8Array) yield message;
    else if (message.type === 'flush') yield 'flush';
    else if (message.type === 'stop') return;
    else throw new Refusal('This stream has started already. Open another socket for another stream.');
  }
}

/** The WebSocket at /v1/listen. */
export async function serveListening(engine: Engine, channels: Capacity, peer: Peer): Promise<void> {
  const { signal } = peer;
  channels.take(signal);
  const expected = 'Send {"type": "start", "rate": 16000} first';
  const late = setTimeout(() => peer.fail(new Refusal(`${expected}, and soon.`, 'timeout')), peer.patienceMs);
  const start = await next(peer).finally(() => clearTimeout(late));
  if (start instanceof Uint8Array || start.type !== 'start')
    throw new Refusal(`${expected}, then the audio.`);
  channels.take(signal, start.channels - 1);
  const options = { ...start, model: speechModelOf(start.model), signal };
  for await (const event of engine.recognise(inputOf(peer), options))
    await peer.send(event.type === 'error' ? { ...event, fatal: false } : event);
  peer.close();
}
