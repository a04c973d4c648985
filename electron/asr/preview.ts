import type { Utterance } from '../vad/utterance-buffer';
import { textOf, type HeardWord } from './recogniser';
import type { Heard } from './scheduler';
import { SettlingText } from './settling';

/** After each interim the model rests this share of the time that it took, so a slow one does fewer. */
const REST_SHARE = 0.6;

export interface PreviewHost {
  hear(
    priority: 'interim' | 'final',
    utterance: Utterance,
    isStale: () => boolean,
  ): Promise<Heard | undefined>;
  show(words: HeardWord[], heard: Heard): void;
  /** Leaves out the words that an earlier, overlapping chunk has made final. */
  newWords(words: HeardWord[]): HeardWord[];
  isStreaming(): boolean;
}

/** The work on an utterance while it is still spoken: interim text, and an early start on the final. */
export class Preview {
  private readonly text = new SettlingText();
  private shownText = '';
  private heardSample: number;
  private busy = 0;
  private restUntilMs = 0;
  private closed = false;
  private early: { voicedEnd: number | undefined; result: Promise<Heard | undefined> } | undefined;

  constructor(
    private readonly startSample: number,
    private readonly voicedSample: number | undefined,
    private readonly host: PreviewHost,
  ) {
    this.heardSample = voicedSample ?? startSample;
  }

  /** Whether any text is on screen, which the final must then replace. */
  get shown(): boolean {
    return this.shownText !== '';
  }

  grow(endSample: number, stepSamples: number): void {
    if (this.busy > 0 || endSample - this.heardSample < stepSamples || performance.now() < this.restUntilMs)
      return;
    const voiced =
      this.voicedSample === undefined ? undefined : { startSample: this.voicedSample, endSample };
    void this.listen(
      'interim',
      { span: { startSample: this.startSample, endSample }, voiced },
      () => this.closed,
    );
  }

  /** Starts the final at a pause. If speech resumes, the result still serves as an interim. */
  anticipate(utterance: Utterance): void {
    const voicedEnd = utterance.voiced?.endSample;
    const result = this.listen('final', utterance, () => this.early?.voicedEnd !== voicedEnd);
    this.early = { voicedEnd, result };
  }

  /** Ends the interims. Gives the early final if no voice came after it; that is undefined if it failed. */
  close({ voiced }: Utterance): Promise<Heard | undefined> | undefined {
    this.closed = true;
    if (this.early?.voicedEnd !== voiced?.endSample) this.early = undefined;
    return this.early?.result;
  }

  private async listen(
    priority: 'interim' | 'final',
    utterance: Utterance,
    isStale: () => boolean,
  ): Promise<Heard | undefined> {
    const startedMs = performance.now();
    this.heardSample = utterance.span.endSample;
    this.busy++;
    // An error here costs only an interim. The final meets it again, and reports it.
    const heard = await this.host.hear(priority, utterance, isStale).catch(() => undefined);
    this.busy--;
    this.restUntilMs = performance.now() + Math.min(2000, (performance.now() - startedMs) * REST_SHARE);
    if (heard && heard.words.length > 0 && !this.closed) this.show(heard);
    return heard;
  }

  private show(heard: Heard): void {
    const reading = this.host.newWords(heard.words);
    const streaming = this.host.isStreaming();
    const words = streaming ? reading : this.text.update(reading);
    if (words.length === 0 || (streaming && textOf(words) === this.shownText)) return;
    this.shownText = textOf(words);
    this.host.show(words, heard);
  }
}
