import { PassThrough } from 'node:stream';
import * as z from 'zod';
import { int16FromFloats } from '../../audio/pcm';
import { Refusal } from '../../contract/errors';
import { TEXT_LIMITS } from '../../contract/limits';
import { checked, passageSchema, voicingSchema } from '../../contract/stream-schemas';
import type { Passage, SpeechOptions } from '../../contract/streams';
import type { Engine } from '../../engine';
import { following } from '../../engine/streams/cancellation';
import type { Capacity } from './capacity';
import { voiceOf } from './models';
import type { Peer } from './peer';

const messageSchema = z.discriminatedUnion(
  'type',
  [
    voicingSchema.extend({ type: z.literal('init') }),
    passageSchema.extend({ type: z.literal('text') }),
    z.object({ type: z.literal('cancel') }),
    z.object({ type: z.literal('close') }),
  ],
  'Send init, text, cancel or close',
);

export interface SpeakingRoom {
  engine: Engine;
  speakers: Capacity;
  maxPassages: number;
}

/** From a `stream_created` to its `done`. */
interface Stream {
  passages: PassThrough;
  /** The length of each passage that is not yet spoken to its end. */
  unspoken: number[];
  stop: AbortController;
  done: Promise<void>;
}

/** One socket's streams, which follow one another. */
class SpeakingSocket {
  private voicing: SpeechOptions = {};
  /** The last takes new text, unless it is closed. Those before it are closed, and still speaking. */
  private readonly streams = new Set<Stream>();
  private last: Stream | undefined;
  private created = 0;

  constructor(
    private readonly room: SpeakingRoom,
    private readonly peer: Peer,
  ) {}

  /** It never waits for speech, so a `cancel` gets through however much text came before it. */
  async handle(message: z.output<typeof messageSchema>): Promise<void> {
    if (message.type === 'init') {
      this.voicing = { ...message, voice: voiceOf(message.voice) };
      this.last?.passages.end();
      this.open();
    } else if (message.type === 'text') await this.add(message);
    else if (message.type === 'close') this.current().passages.end();
    else {
      for (const { stop } of this.streams) stop.abort();
      this.streams.clear();
      this.last = undefined;
    }
  }

  private async add(passage: Passage): Promise<void> {
    const lengths = [...this.streams].flatMap(({ unspoken }) => unspoken);
    const characters = lengths.reduce((sum, length) => sum + length, passage.text.length);
    if (lengths.length >= this.room.maxPassages || characters > TEXT_LIMITS.spoken) {
      const message =
        'Earmark is busy with the earlier text, so this is dropped. Send it after the next segment.';
      return this.peer.send({ type: 'error', fatal: false, code: 'busy', message });
    }
    const { passages, unspoken } = this.current();
    unspoken.push(passage.text.length);
    passages.write(passage);
  }

  private current(): Stream {
    return this.last?.passages.writable ? this.last : this.open();
  }

  private open(): Stream {
    if (this.streams.size >= this.room.maxPassages)
      throw new Refusal(`Earmark is busy: ${this.streams.size} streams wait on this socket.`, 'busy');
    const stream: Stream = {
      passages: new PassThrough({ objectMode: true }),
      unspoken: [],
      stop: following(this.peer.signal),
      done: this.last?.done ?? Promise.resolve(),
    };
    const { voicing } = this;
    stream.done = stream.done
      .then(() => this.speak(stream, voicing))
      .catch((error: unknown) => {
        if (!stream.stop.signal.aborted) this.peer.fail(error);
      })
      .finally(() => {
        stream.stop.abort();
        this.streams.delete(stream);
      });
    this.streams.add(stream);
    return (this.last = stream);
  }

  private async speak(
    { passages, unspoken, stop: { signal } }: Stream,
    voicing: SpeechOptions,
  ): Promise<void> {
    // Checked at the moment of sending, so nothing of a cancelled stream can follow the next one's start.
    const send = (message: object): Promise<void> => {
      signal.throwIfAborted();
      return this.peer.send(message, signal);
    };
    let totalMs = 0;
    for await (const event of this.room.engine.speak(passages, { ...voicing, signal })) {
      if (event.type === 'ready')
        await send({
          type: 'stream_created',
          stream_id: String(++this.created),
          voice: event.voice,
          rate: event.rate,
        });
      else if (event.type === 'audio')
        await this.peer.sendAudio(new Uint8Array(int16FromFloats(event.samples).buffer), signal);
      else {
        const { segment, audioMs } = event;
        if (audioMs === 0) {
          const message = 'This text has no words that the voice can say.';
          await send({ type: 'error', fatal: false, code: 'no_words', segment, message });
        }
        // Rounded so that the segments add up to the total, and the total stays true.
        const roundedMs = Math.round(totalMs + audioMs) - Math.round(totalMs);
        totalMs += audioMs;
        unspoken.shift();
        await send({ type: 'segment_complete', segment, audio_ms: roundedMs });
      }
    }
    await send({ type: 'done', total_audio_ms: Math.round(totalMs) });
  }
}

/** The WebSocket at /v1/speak. It ends only with the socket. */
export async function serveSpeaking(room: SpeakingRoom, peer: Peer): Promise<void> {
  room.speakers.take(peer.signal);
  const socket = new SpeakingSocket(room, peer);
  for (;;) {
    const received = await peer.receive();
    if (received instanceof Uint8Array)
      throw new Refusal('This socket takes JSON in text frames, and no binary.');
    await socket.handle(checked(messageSchema, received));
  }
}
