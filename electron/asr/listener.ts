import { randomUUID } from 'node:crypto';
import { spanLength, type SampleSpan } from '../contract/clock';
import type { Settings } from '../contract/settings';
import type { Utterance } from '../vad/utterance-buffer';
import { LanguageTally } from './language-tally';
import { LeadIn } from './lead-in';
import type { Capabilities, HeardWord } from './recogniser';
import type { Heard, Job, Scheduler } from './scheduler';

export interface ListenerOptions {
  /** The journal, which may still be growing. */
  audio: { readonly length: number; read(span: SampleSpan): Float32Array };
  scheduler: Pick<Scheduler, 'submit'>;
  settings: () => Settings;
  /** Those of the model in use, if there is one. */
  capabilities: () => Capabilities | undefined;
}

function shift<Span extends SampleSpan>(span: Span, by: number): Span {
  return { ...span, startSample: span.startSample + by, endSample: span.endSample + by };
}

/** Puts one channel's utterances to the model, with what its earlier ones can tell about them. */
export class Listener {
  private readonly id = randomUUID();
  private readonly languages = new LanguageTally();
  private readonly leadIn = new LeadIn();
  /** The length of the audio when each request that is still open was made, oldest first. */
  private readonly open = new Set<{ sample: number }>();
  private leadLanguage: string | undefined;
  private lastInterim: { startSample: number; language?: string } | undefined;

  constructor(private readonly options: ListenerOptions) {}

  /** How much audio has come since the oldest request that has no answer yet. */
  get unansweredSamples(): number {
    const [oldest] = this.open;
    return oldest ? this.options.audio.length - oldest.sample : 0;
  }

  /** Notes an utterance's final words. */
  add({ span, voiced }: Utterance, words: HeardWord[], language: string | undefined): void {
    this.languages.add(language, words.length);
    this.leadLanguage = language;
    if (voiced) this.leadIn.add(span, voiced, words);
  }

  /** Gives word times on the meeting's clock, or undefined when the work went stale. */
  async hear(
    priority: Job['priority'],
    utterance: Utterance,
    isStale: () => boolean,
  ): Promise<Heard | undefined> {
    const { span, voiced } = utterance;
    const lead = priority === 'final' && this.mayLead(span) ? this.leadIn.of(span) : undefined;
    if (lead && voiced) {
      const { startSample } = lead;
      const heard = await this.ask(
        priority,
        { span: { ...span, startSample }, voiced: { ...voiced, startSample } },
        isStale,
        span,
      );
      const words = lead.ownWords(heard?.words ?? []);
      // The model may pass over a short reply at the end, so nothing is only believed of the utterance alone.
      if (!heard || words.length > 0) return heard && { ...heard, words };
    }
    const heard = await this.ask(priority, utterance, isStale, span);
    if (priority === 'interim' && heard)
      this.lastInterim = { startSample: span.startSample, language: heard.language };
    return heard;
  }

  /** A lead-in in another language would have the model translate, so an interim must have shown the same one. */
  private mayLead({ startSample }: SampleSpan): boolean {
    const { capabilities, settings } = this.options;
    const language =
      settings().language ?? (this.lastInterim?.startSample === startSample && this.lastInterim.language);
    return capabilities()?.wantsLeadIn === true && language === this.leadLanguage;
  }

  private async ask(
    priority: Job['priority'],
    { span, voiced }: Utterance,
    isStale: () => boolean,
    own: SampleSpan,
  ): Promise<Heard | undefined> {
    const { audio, scheduler, settings } = this.options;
    const asked = { sample: audio.length };
    this.open.add(asked);
    const answer = scheduler.submit({
      priority,
      sampleCount: spanLength(span),
      request: () =>
        isStale()
          ? undefined
          : {
              utterance: `${this.id}:${span.startSample}:${own.startSample}`,
              samples: audio.read(span),
              final: priority !== 'interim',
              voiced: voiced && shift(voiced, -span.startSample),
              language: settings().language,
              likelyLanguage: this.languages.likely,
              vocabulary: settings().vocabulary,
              overlapsRecent: own.startSample > span.startSample,
            },
    });
    const heard = await answer.finally(() => this.open.delete(asked));
    return heard && { ...heard, words: heard.words.map((word) => shift(word, span.startSample)) };
  }
}
