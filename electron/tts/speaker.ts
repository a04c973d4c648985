import { messageOf } from '../contract/errors';
import { TEXT_LIMITS } from '../contract/limits';
import type { VoicePreset } from '../contract/voice';
import { WorkerLostError } from '../workers/connection';
import type { WorkerLauncher } from '../workers/launcher';
import { SupervisedWorker } from '../workers/supervisor';
import { canBeSpoken } from './spoken-form';
import { Turns } from './turns';
import type { Delivery, VoiceFormat } from './voice';
import type { VoiceFiles } from './voices';
import type { VoiceWorkerApi } from './worker';

const FIRST_CHUNK_SECONDS: Record<VoicePreset, number> = {
  aggressive: 0.1,
  balanced: 0.25,
  conservative: 0.6,
};
/** Most sentences fit in one step of this size, and another stream's first chunk waits for no more. */
const MAX_CHUNK_SECONDS = 6;
/** A step is sized to take at most this share of the sound that is waiting to be played. */
const LEAD_SHARE = 0.3;
const SENTENCE_PAUSE_SECONDS = 0.15;
const LOAD_TIMEOUT_MS = 120_000;
const READ_TIMEOUT_MS = 120_000;

/** Where a listener stands. */
export interface Flow {
  /** When one who started at the first sound runs out. Until then 0, which goes before all others. */
  dueMs: number;
  /** Whether the last chunk ended a sentence. */
  pauses: boolean;
}

export interface SpeakOptions extends Delivery {
  preset: VoicePreset;
  /** Makes each chunk of text in one run of the published graph, with no streaming. */
  whole?: boolean;
  /** Calls that share it go on from one another. */
  flow?: Flow;
  /** Awaited before each step. */
  giveWay?: () => unknown;
  signal?: AbortSignal;
}

/** Refuses text that would give no sound, or too much. */
export function checkSpeakable(text: string): void {
  if (!text.trim()) throw new Error('There is no text to say.');
  if (text.length > TEXT_LIMITS.spoken)
    throw new Error(
      `The text has ${text.length} characters, and at most ${TEXT_LIMITS.spoken} are spoken at once.`,
    );
  if (!canBeSpoken(text))
    throw new Error(
      'There are no words to say: the voices read English, and pass over emoji and other scripts.',
    );
}

/** One voice in its worker, which any number of streams share. */
export class Speaker {
  private readonly worker: SupervisedWorker<VoiceWorkerApi>;
  private readonly turns = new Turns();
  private format: VoiceFormat | undefined;
  private nextId = 0;
  /** The seconds of work that a second of sound last took. */
  private cost = 0.1;

  constructor(launch: WorkerLauncher, files: VoiceFiles) {
    this.worker = new SupervisedWorker<VoiceWorkerApi>(launch, 'voice', {
      prepare: async (worker) => {
        this.format = await worker.call('load', files, LOAD_TIMEOUT_MS);
      },
    });
  }

  /** Resolves when the voice is loaded and warm. */
  async ready(): Promise<VoiceFormat> {
    await this.worker.start().catch(explain);
    return this.format!;
  }

  /**
   * The sound of each chunk of text, made as it is taken. The first comes in small steps. They grow with the
   * sound that a listener still has to play, so later chunks are made whole.
   */
  async *speak(chunks: AsyncIterable<string> | string[], options: SpeakOptions): AsyncIterable<Float32Array> {
    const { speed, noise, preset, whole, flow = { dueMs: 0, pauses: false }, signal } = options;
    const { sampleRate } = await this.ready();
    for await (const text of chunks) {
      if (!canBeSpoken(text)) continue;
      if (flow.pauses) {
        flow.dueMs += SENTENCE_PAUSE_SECONDS * 1000;
        yield new Float32Array(Math.round((SENTENCE_PAUSE_SECONDS * sampleRate) / speed));
      }
      const id = this.nextId++;
      let done = false;
      try {
        while (!done) {
          const step = await this.turns.take(flow.dueMs, async () => {
            await options.giveWay?.();
            signal?.throwIfAborted();
            const startedMs = performance.now();
            const seconds = whole ? 'whole' : this.stepSeconds(flow.dueMs - startedMs, preset);
            const made = await this.worker
              .call('read', { id, text, speed, noise, seconds }, READ_TIMEOUT_MS)
              .catch(explain);
            if (flow.dueMs > 0 && made.samples.length > sampleRate / 2)
              this.cost = ((performance.now() - startedMs) * sampleRate) / 1000 / made.samples.length;
            return made;
          });
          done = step.done;
          signal?.throwIfAborted();
          flow.dueMs = Math.max(flow.dueMs, performance.now()) + (1000 * step.samples.length) / sampleRate;
          yield step.samples;
        }
      } finally {
        if (!done) this.worker.call('drop', { id }).catch(() => {});
      }
      flow.pauses = /[.!?]\W*$/.test(text);
    }
  }

  close(): void {
    this.worker.close();
  }

  private stepSeconds(leadMs: number, preset: VoicePreset): number {
    const affordable = ((leadMs / 1000) * LEAD_SHARE) / this.cost;
    return Math.min(MAX_CHUNK_SECONDS, Math.max(FIRST_CHUNK_SECONDS[preset], affordable));
  }
}

function explain(error: unknown): never {
  const advice = error instanceof WorkerLostError ? ' Try again, or choose another voice.' : '';
  throw new Error(`The voice failed. ${messageOf(error)}${advice}`, {
    cause: error,
  });
}
