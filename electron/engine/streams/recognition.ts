import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type * as z from 'zod';
import { PcmStream } from '../../audio/pcm-stream';
import { untilAborted } from '../../contract/abort';
import { Refusal } from '../../contract/errors';
import { AUDIO_LIMITS } from '../../contract/limits';
import type { recognitionSchema } from '../../contract/stream-schemas';
import type { RecognitionEvent, RecognitionInput, Source } from '../../contract/streams';
import type { EngineContext } from '../context';
import { prepareForStored } from '../stored-audio';
import { stoppable } from './cancellation';
import { StreamChannel } from './stream-channel';
import { StreamFacts } from './stream-facts';
import type { UnsavedLibrary } from './unsaved-library';

/** A large frame is taken in steps this long. */
const STEP_SECONDS = 0.25;
/** With this many events untaken, no more audio is taken. */
const UNTAKEN_EVENTS = 64;

let lastTurn: Promise<void> = Promise.resolve();

/** All streams together get one step at each turn of the event loop, on which a recording runs too. */
function ownTurn(): Promise<void> {
  return (lastTurn = lastTurn.then(() => nextTurn()));
}

/** One live stream, from its PCM to its events. */
export class Recognition {
  readonly events = new PassThrough({ objectMode: true, highWaterMark: UNTAKEN_EVENTS });
  private readonly pcm: PcmStream;
  private readonly channels: StreamChannel[];
  private readonly facts: StreamFacts | undefined;

  /** Without a library there are no facts. */
  constructor(
    private readonly context: EngineContext,
    library: UnsavedLibrary | undefined,
    options: z.output<typeof recognitionSchema>,
    private readonly stop: AbortController,
  ) {
    this.pcm = new PcmStream(options);
    this.facts = library && new StreamFacts(library, (event) => this.emit(event));
    this.channels = Array.from({ length: options.channels }, (_, index) => {
      const speaker = options.speakers[index] ?? (options.channels > 1 ? `Channel ${index}` : null);
      return new StreamChannel(context, index, speaker, {
        emit: (event) => this.emit(event),
        onLine: (line) => {
          this.facts?.add(line);
          this.passLines();
        },
        onFault: (error) => stop.abort(error),
      });
    });
  }

  /** Ends `events`, whether it resolves or rejects. */
  async run(input: Source<RecognitionInput>): Promise<void> {
    const { speech } = this.context;
    const { signal } = this.stop;
    speech.scheduler.liveGuests++;
    try {
      await untilAborted(prepareForStored(this.context), signal);
      this.emit({ type: 'listening', model: speech.state.model });
      for await (const piece of stoppable(input, signal)) {
        if (piece === 'flush') {
          await this.flush();
          this.emit({ type: 'flushed' });
        } else await this.take(piece);
        if (this.events.writableNeedDrain) await untilAborted(once(this.events, 'drain'), signal);
      }
      await this.hear(this.pcm.finish());
      await this.flush();
      await untilAborted(Promise.resolve(this.facts?.finish()), signal);
      this.emit({ type: 'stopped', duration: this.channels[0]!.seconds });
    } finally {
      speech.scheduler.liveGuests--;
      for (const channel of this.channels) channel.cancel();
      this.events.end();
      // It may wait for a download, which the caller need not.
      this.facts?.finish().catch(() => {});
    }
  }

  private async take(bytes: Uint8Array): Promise<void> {
    const stepBytes = Math.ceil(this.pcm.bytesPerSecond * STEP_SECONDS);
    for (let at = 0; at < bytes.length; at += stepBytes) {
      await ownTurn();
      await this.hear(this.pcm.push(bytes.subarray(at, at + stepBytes)));
    }
    if (this.channels[0]!.seconds > AUDIO_LIMITS.hours * 3600)
      throw new Refusal(`A stream may last ${AUDIO_LIMITS.hours} hours. Start another.`, 'too_large');
  }

  private async hear(samples: Float32Array[]): Promise<void> {
    await this.onEach((channel) => channel.hear(samples[channel.index]!));
    this.passLines();
  }

  private async flush(): Promise<void> {
    await this.onEach((channel) => channel.flush());
    this.facts?.advance([]);
  }

  private onEach(work: (channel: StreamChannel) => Promise<void>): Promise<unknown> {
    this.stop.signal.throwIfAborted();
    return untilAborted(Promise.all(this.channels.map(work)), this.stop.signal);
  }

  private passLines(): void {
    this.facts?.advance(this.channels.map(({ index, settledSeconds }) => [index, settledSeconds]));
  }

  private emit(event: RecognitionEvent): void {
    if (this.events.writable) this.events.write(event);
  }
}
