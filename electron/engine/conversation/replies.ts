import { setTimeout as sleep } from 'node:timers/promises';
import { int16FromFloats } from '../../audio/pcm';
import type { AnswerEvent } from '../../contract/answer';
import { messageOf } from '../../contract/errors';
import type { Reply, ReplyEvent, ReplyTiming } from '../../contract/replies';
import type { VoiceSettings } from '../../contract/voice';
import { ChunkQueue } from '../../tts/chunk-queue';
import { checkSpeakable } from '../../tts/speaker';
import type { VoiceHost } from './voice-host';

/** Sound is made at most this far ahead of the speakers, so an interruption wastes little. */
const LEAD_MS = 4000;
const KEPT_TIMINGS = 50;

export interface ReplyRequest extends Pick<Reply, 'conversation' | 'question'> {
  write: (signal: AbortSignal) => AsyncIterable<AnswerEvent> | Iterable<AnswerEvent>;
  speaks: boolean;
  /** For a spoken question, as `performance.now()` counts. */
  speechEndedMs?: number;
}

export interface RepliesHost {
  voices: VoiceHost;
  settings(): VoiceSettings;
  emit(event: ReplyEvent): void;
  /** What goes to the speakers, so that the microphone can tell it from people. */
  onSound(samples: Float32Array, sampleRate: number): void;
  onSilence(): void;
}

interface Running {
  reply: Reply;
  chunks: ChunkQueue;
  writing: AbortController;
  speaking: AbortController;
  marks: Partial<Record<'speechEnded' | 'asked' | 'chunk' | 'sound', number>>;
}

/** Writes and speaks one reply at a time. */
export class Replies {
  readonly timings: ReplyTiming[] = [];
  private running: Running | undefined;
  /** From the clock, so that a page which outlives this engine never takes the next one's replies for stale. */
  private generation = Date.now();

  constructor(private readonly host: RepliesHost) {}

  get isAudible(): boolean {
    return this.running?.reply.speech === 'playing';
  }

  start({ conversation, question, speaks, speechEndedMs, write }: ReplyRequest): void {
    this.interrupt();
    const speech = speaks ? 'preparing' : 'none';
    const running: Running = {
      reply: {
        generation: ++this.generation,
        conversation,
        question,
        text: '',
        writing: 'running',
        speech,
      },
      chunks: new ChunkQueue(),
      writing: new AbortController(),
      speaking: new AbortController(),
      marks: { speechEnded: speechEndedMs, asked: performance.now() },
    };
    this.running = running;
    this.update(running, {});
    if (speaks) void this.speak(running);
    else running.chunks.end();
    void this.write(running, write);
  }

  /** Stops the voice, and lets the writing go on. */
  silence(): void {
    const { running } = this;
    if (!running || !['preparing', 'playing'].includes(running.reply.speech)) return;
    this.host.emit({
      type: 'reply-silenced',
      generation: running.reply.generation,
    });
    this.host.onSilence();
    running.speaking.abort();
    running.chunks.end();
    this.update(running, { speech: 'over' });
  }

  interrupt(): void {
    this.silence();
    if (this.running?.reply.writing !== 'running') return;
    this.running.writing.abort();
    this.update(this.running, { writing: 'interrupted' });
  }

  noteFirstSound(generation: number, outputMs: number): void {
    if (this.running?.reply.generation !== generation || this.timings[0]?.generation === generation) return;
    const { question } = this.running.reply;
    const { speechEnded, asked, chunk, sound } = this.running.marks;
    if (!question || !asked || !chunk || !sound) return;
    this.timings.unshift({
      generation,
      question,
      hearingMs: speechEnded && Math.round(asked - speechEnded),
      answerMs: Math.round(chunk - asked),
      voiceMs: Math.round(sound - chunk),
      playbackMs: Math.round(performance.now() + outputMs - sound),
    });
    this.timings.splice(KEPT_TIMINGS);
    this.host.emit({ type: 'reply-timed' });
  }

  private async write(running: Running, write: ReplyRequest['write']): Promise<void> {
    const { signal } = running.writing;
    try {
      for await (const event of write(signal)) {
        if (event.type === 'text') await running.chunks.write(event.text);
        signal.throwIfAborted();
        if (event.type === 'text') this.update(running, { text: running.reply.text + event.text });
        else
          this.update(running, {
            text: event.answer.answer,
            answer: event.answer,
          });
      }
      if (!signal.aborted) this.update(running, { writing: 'done' });
    } catch (error) {
      if (!signal.aborted) this.update(running, { writing: 'failed', problem: messageOf(error) });
    }
    running.chunks.end();
  }

  private async speak(running: Running): Promise<void> {
    const { generation, conversation } = running.reply;
    const { signal } = running.speaking;
    const { id, speed, preset } = this.host.settings();
    const chunks = async function* (): AsyncIterable<string> {
      for await (const chunk of running.chunks) {
        running.marks.chunk ??= performance.now();
        yield chunk;
      }
    };
    let playsUntilMs = 0;
    const untilLeadIs = (ms: number): Promise<void> | undefined =>
      playsUntilMs - ms > performance.now()
        ? sleep(playsUntilMs - ms - performance.now(), undefined, { signal })
        : undefined;
    try {
      const speaker = await this.host.voices.speaker(id);
      const { sampleRate } = await speaker.ready();
      for await (const samples of speaker.speak(chunks(), {
        speed,
        preset,
        noise: 1,
        signal,
      })) {
        signal.throwIfAborted();
        const pcm = Buffer.from(int16FromFloats(samples).buffer).toString('base64');
        this.host.emit({
          type: 'reply-sound',
          generation,
          conversation,
          pcm,
          sampleRate,
        });
        running.marks.sound ??= performance.now();
        this.host.onSound(samples, sampleRate);
        if (playsUntilMs === 0) this.update(running, { speech: 'playing' });
        playsUntilMs = Math.max(playsUntilMs, performance.now()) + (1000 * samples.length) / sampleRate;
        await untilLeadIs(LEAD_MS);
      }
      if (playsUntilMs === 0 && running.reply.writing === 'done') checkSpeakable(running.reply.text);
      await untilLeadIs(0);
      if (!signal.aborted) this.update(running, { speech: 'over' });
    } catch (error) {
      if (signal.aborted) return;
      this.update(running, { problem: messageOf(error) });
      this.silence();
    }
  }

  private update(running: Running, change: Partial<Reply>): void {
    running.reply = { ...running.reply, ...change };
    this.host.emit({ type: 'reply', reply: running.reply });
  }
}
