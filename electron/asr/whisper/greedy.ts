import { DecoderBatch, type Prediction, type RowInput } from './batch';
import { guessFromDraft } from './draft';
import type { EncodedAudio } from './encoder';
import type { WhisperModel } from './model';
import { lengthBeforeLoop } from './repetition';

/** Nobody speaks faster, even in scripts that take three tokens a letter. */
const MAX_TOKENS_PER_FRAME = 0.6;
const SPARE_TOKENS = 12;

export interface DecodeJob {
  audio: EncodedAudio;
  /** Text tokens that the model is told were said just before. */
  previous: number[];
  /** An earlier reading. It only saves passes: the result is that of plain greedy decoding. */
  draft: number[];
  /** Readings of overlapping audio. They serve as a draft once a token has matched. */
  nearby?: number[];
  /** The language to start with. */
  language: string;
  /** Given each language's probability, chooses the one to write in. */
  chooseLanguage?(probabilities: Record<string, number>): string;
}

export interface Reading {
  tokens: number[];
  /** For each token, and then for the end of the text. */
  steps: { probability: number; alignment: Float32Array }[];
  language: string;
  languageProbability: number;
  noSpeechProbability: number;
  /** `loop` readings are cut after the loop's first round. */
  ending: 'end' | 'loop' | 'limit';
  passes: number;
}

/** One job's progress. It proposes the input of each pass, and takes what the pass confirms. */
class Row {
  readonly reading: Reading;
  done = false;
  private cached = 0;
  private guess: number[] = [];
  private readonly lead: number[];
  private readonly limit: number;

  constructor(
    private readonly model: WhisperModel,
    private readonly job: DecodeJob,
  ) {
    const { startOfPrevious, startOfTranscript } = model.pieces.special;
    this.lead = [...(job.previous.length > 0 ? [startOfPrevious, ...job.previous] : []), startOfTranscript];
    this.reading = {
      tokens: [],
      steps: [],
      language: job.language,
      languageProbability: 1,
      noSpeechProbability: 0,
      ending: 'end',
      passes: 0,
    };
    const room = model.config.maxTokens - this.prompt().length;
    this.limit = Math.min(room, SPARE_TOKENS + Math.ceil(job.audio.audioFrames * MAX_TOKENS_PER_FRAME));
  }

  propose(): RowInput {
    const { tokens } = this.reading;
    const known = [...this.prompt(), ...tokens].slice(this.cached);
    const { draft, nearby = [] } = this.job;
    this.guess = guessFromDraft(tokens.length > 0 ? [...draft, ...nearby] : draft, tokens).slice(
      0,
      this.limit - tokens.length - 1,
    );
    const picks = Array.from({ length: this.guess.length + 1 }, (_, index) => known.length - 1 + index);
    if (this.cached === 0) picks.unshift(this.lead.length - 1);
    return { cached: this.cached, tokens: [...known, ...this.guess], picks };
  }

  accept(predictions: Prediction[]): void {
    this.reading.passes++;
    if (this.cached === 0 && !this.keepsLanguage(predictions.shift()!.watched)) {
      this.cached = this.lead.length;
      return;
    }
    for (const [index, prediction] of predictions.entries()) {
      const token = this.take(prediction);
      if (this.done || token !== this.guess[index]) break;
    }
    this.cached = this.prompt().length + this.reading.tokens.length - 1;
  }

  private prompt(): number[] {
    const { languages, transcribe, noTimestamps } = this.model.pieces.special;
    const language = languages[this.reading.language];
    return [...this.lead, ...(language === undefined ? [] : [language, transcribe]), noTimestamps];
  }

  /** The first pass guesses the language and checks it at once, so a right guess costs no extra pass. */
  private keepsLanguage(watched: Float32Array): boolean {
    const codes = Object.keys(this.model.pieces.special.languages);
    this.reading.noSpeechProbability = watched[0]!;
    if (codes.length === 0) return true;
    const total = watched.subarray(1).reduce((sum, value) => sum + value, 1e-30);
    const probabilities = Object.fromEntries(codes.map((code, index) => [code, watched[index + 1]! / total]));
    this.reading.language = this.job.chooseLanguage?.(probabilities) ?? this.job.language;
    this.reading.languageProbability = probabilities[this.reading.language]!;
    return this.reading.language === this.job.language;
  }

  private take({ tokens: candidates, probabilities, alignment }: Prediction): number {
    const { reading } = this;
    const { special, bytes } = this.model.pieces;
    const isBlank = candidates[0] === special.endOfText || bytes[candidates[0]] === ' ';
    const choice = reading.tokens.length === 0 && isBlank ? 1 : 0;
    const token = candidates[choice];
    reading.steps.push({ probability: probabilities[choice], alignment });
    if (token === special.endOfText) {
      this.done = true;
      return token;
    }
    reading.tokens.push(token);
    const kept = lengthBeforeLoop(reading.tokens);
    if (kept !== undefined || reading.tokens.length >= this.limit) {
      reading.ending = kept === undefined ? 'limit' : 'loop';
      reading.tokens.length = kept ?? reading.tokens.length - 1;
      reading.steps.length = reading.tokens.length + 1;
      this.done = true;
    }
    return token;
  }
}

/** Decodes the jobs side by side, taking the likeliest token at each step. */
export async function decodeGreedy(model: WhisperModel, jobs: DecodeJob[]): Promise<Reading[]> {
  const rows = jobs.map((job) => new Row(model, job));
  const batch = new DecoderBatch(
    model,
    jobs.map((job) => job.audio),
  );
  const active = [...rows];
  while (active.length > 0) {
    const predictions = await batch.pass(active.map((row) => row.propose()));
    for (let index = active.length - 1; index >= 0; index--) {
      active[index]!.accept(predictions[index]!);
      if (!active[index]!.done) continue;
      batch.remove(index);
      active[index] = active.at(-1)!;
      active.pop();
    }
  }
  return rows.map((row) => row.reading);
}
