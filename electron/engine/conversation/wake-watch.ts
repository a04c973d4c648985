import { afterWakePhrase, Turn } from '../../answer/turn';
import type { RunnerEvent } from '../../asr/runner';
import { samplesFromMs, samplesFromSeconds } from '../../contract/clock';
import type { Segment } from '../../contract/meeting';
import type { MeetingAudio } from './asides';
import type { EarListeners } from './ear';

/** Word times are a little short of the sound. */
const MARGIN_SAMPLES = samplesFromMs(200);

/** Takes the lines that start with "Hey Earmark", and the rest of their turns, out of a meeting. */
export class WakeWatch {
  private turn = new Turn();
  private awake = false;
  private audio: MeetingAudio | undefined;

  constructor(private readonly listeners: Pick<EarListeners, 'onText' | 'onQuestion'>) {}

  /** Gives the event as the meeting should have it. */
  filter(event: RunnerEvent, audio: MeetingAudio): RunnerEvent {
    this.audio = audio;
    let passed = event;
    if (event.type === 'interim') {
      const text = this.questionIn(event.segment);
      if (text === undefined) return event;
      this.listeners.onText(`${this.turn.text} ${text}`.trim());
      // The line may be on screen from before the phrase was clear. Its final withdraws it.
      return { ...event, segment: { ...event.segment, text: '…', words: [] } };
    } else if (event.type === 'final') {
      const asked: Segment[] = [];
      const segments = event.segments.map((segment) => {
        const text = this.questionIn(segment);
        if (text === undefined || !segment.text) return segment;
        this.awake = true;
        asked.push({ ...segment, text });
        // Else transcribing again would bring the question back.
        const startSample = Math.max(0, samplesFromSeconds(segment.start) - MARGIN_SAMPLES);
        audio.erase({
          startSample,
          endSample: Math.min(event.doneSample, samplesFromSeconds(segment.end) + MARGIN_SAMPLES),
        });
        return { ...segment, text: '', words: [] };
      });
      this.turn.push({ ...event, segments: asked });
      this.listeners.onText(this.turn.text);
      passed = { ...event, segments };
    } else this.turn.push(event);
    this.tick();
    return passed;
  }

  /** Called as the audio grows. */
  tick(): void {
    const nowSample = this.audio?.length ?? 0;
    if (!this.awake || !this.turn.isOver(nowSample)) return;
    const endedMs = performance.now() - (nowSample - this.turn.endSample) / samplesFromMs(1);
    const text = this.turn.take();
    // What is said next belongs to the meeting again.
    [this.awake, this.turn] = [false, new Turn()];
    if (text) this.listeners.onQuestion(text, endedMs);
  }

  private questionIn({ text }: Segment): string | undefined {
    return afterWakePhrase(text) ?? (this.awake ? text : undefined);
  }
}
