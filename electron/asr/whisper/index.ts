import type { Placement } from '../../../models/onnx/session';
import { FRAME_SAMPLES } from '../../../models/whisper/config';
import { whisperGraphs } from '../../../models/whisper/graphs';
import { samplesFromMs, spanLength } from '../../contract/clock';
import type { Capabilities, HeardWord, Recogniser, RecognitionRequest, Transcript } from '../recogniser';
import { plausibleTerms, takeTerms } from '../vocabulary';
import { discard, encode, FITTED_WINDOW, FULL_WINDOW, type EncodedAudio, type WindowFit } from './encoder';
import { decodeGreedy, type DecodeJob, type Reading } from './greedy';
import { isNoSpeech, leftOutSpans, splitSample } from './guards';
import { chooseLanguage } from './language';
import { openWhisper, type WhisperModel } from './model';
import { lazyTokeniser, type Tokenise } from './tokeniser';
import { wordsOf } from './words';

/** Drafts are kept for this many open utterances. */
const REMEMBERED_UTTERANCES = 64;
const MAX_BATCH_BYTES = 200_000_000;
const MAX_PROMPT_TOKENS = 96;
const MIN_SPLIT_SAMPLES = samplesFromMs(3000);
const MIN_SAMPLES = samplesFromMs(60);

export async function loadWhisper(folder: string, placement: Placement): Promise<Recogniser> {
  const graphs = await whisperGraphs(folder, placement.provider === 'cpu' ? 'int8' : 'float');
  return new WhisperRecogniser(await openWhisper(folder, graphs, placement), lazyTokeniser(folder));
}

function peakOf(samples: Float32Array): number {
  let peak = 0;
  for (let i = 0; i < samples.length; i++) peak = Math.max(peak, Math.abs(samples[i]!));
  return peak;
}

/** Whisper's features depend on the level, and it knows little speech as quiet as a far microphone's. */
function raised(samples: Float32Array): Float32Array {
  const gain = Math.min(100, 0.1 / peakOf(samples));
  return gain > 1 ? samples.map((sample) => sample * gain) : samples;
}

/** The part of a request from one sample to another, as a request of its own. */
function part(request: RecognitionRequest, from: number, to: number, language: string): RecognitionRequest {
  const { voiced } = request;
  const within = (sample: number): number => Math.min(to, Math.max(from, sample)) - from;
  return {
    ...request,
    utterance: `${request.utterance}/${from}-${to}`,
    samples: request.samples.subarray(from, to),
    voiced: voiced && { startSample: within(voiced.startSample), endSample: within(voiced.endSample) },
    language,
  };
}

/** Splits the requests, in order, so that no batch holds too much of the encoder's output. */
function batchesOf(
  { config, onDevice }: WhisperModel,
  requests: RecognitionRequest[],
): RecognitionRequest[][] {
  const bytesPerSample = (2 * config.decoderLayers * config.width * 4) / FRAME_SAMPLES;
  const longest = Math.max(...requests.map(({ samples }) => samples.length));
  const rows = onDevice ? 1 : Math.max(1, Math.floor(MAX_BATCH_BYTES / (longest * bytesPerSample)));
  return requests.flatMap((_, index) => (index % rows === 0 ? [requests.slice(index, index + rows)] : []));
}

export class WhisperRecogniser implements Recogniser {
  readonly capabilities: Capabilities;
  private readonly drafts = new Map<string, Pick<Reading, 'tokens' | 'language'>>();

  constructor(
    private readonly model: WhisperModel,
    private readonly tokenise: Tokenise,
    private readonly fit: WindowFit = FITTED_WINDOW,
  ) {
    const languages = Object.keys(model.pieces.special.languages);
    this.capabilities = {
      streaming: false,
      languages: languages.length > 0 ? languages : ['en'],
      wordTimes: true,
      wantsLeadIn: true,
      maxSamples: model.config.windowFrames * FRAME_SAMPLES,
    };
  }

  async transcribe(requests: RecognitionRequest[]): Promise<Transcript[]> {
    const { maxSamples } = this.capabilities;
    if (requests.some(({ samples }) => samples.length > maxSamples)) {
      throw new Error(`Whisper hears at most ${maxSamples} samples at a time.`);
    }
    const audible = requests.filter(({ samples }) => samples.length >= MIN_SAMPLES && peakOf(samples) > 1e-4);
    const transcripts: Transcript[] = [];
    for (const batch of batchesOf(this.model, audible)) {
      transcripts.push(...(await this.read(batch, this.fit)));
    }
    return requests.map((request) => transcripts[audible.indexOf(request)] ?? { words: [] });
  }

  release(): Promise<void> {
    return this.model.release();
  }

  private async read(requests: RecognitionRequest[], fit: WindowFit): Promise<Transcript[]> {
    const jobs: DecodeJob[] = [];
    try {
      for (const request of requests)
        jobs.push(this.jobOf(request, await encode(this.model, raised(request.samples), fit)));
      const transcripts: Transcript[] = [];
      for (const [index, reading] of (await decodeGreedy(this.model, jobs)).entries()) {
        const request = requests[index]!;
        this.remember(request.utterance, reading);
        const words = await this.review(request, jobs[index]!.audio, reading, fit);
        transcripts.push(words.length > 0 ? { words, language: reading.language } : { words });
      }
      return transcripts;
    } finally {
      for (const job of jobs) discard(job.audio);
    }
  }

  private jobOf(request: RecognitionRequest, audio: EncodedAudio): DecodeJob {
    const { samples, voiced, likelyLanguage } = request;
    const draft = this.drafts.get(request.utterance);
    const known = (code: string | null | undefined): string | undefined =>
      this.capabilities.languages!.find((language) => language === code);
    const fixed = known(request.language);
    const voicedSamples = voiced ? spanLength(voiced) : samples.length;
    return {
      audio,
      previous: [],
      draft: draft?.tokens ?? [],
      nearby: request.overlapsRecent
        ? [...this.drafts.values()].slice(-4).flatMap(({ tokens }) => tokens)
        : [],
      language: fixed ?? draft?.language ?? known(likelyLanguage) ?? 'en',
      chooseLanguage: (probabilities) =>
        fixed ?? chooseLanguage(probabilities, known(likelyLanguage), voicedSamples),
    };
  }

  private remember(utterance: string, { tokens, language }: Reading): void {
    this.drafts.delete(utterance);
    this.drafts.set(utterance, { tokens, language });
    if (this.drafts.size > REMEMBERED_UTTERANCES) this.drafts.delete(this.drafts.keys().next().value!);
  }

  /** Applies the guards. Only a final is worth decoding again. */
  private async review(
    request: RecognitionRequest,
    audio: EncodedAudio,
    reading: Reading,
    fit: WindowFit,
  ): Promise<HeardWord[]> {
    const { samples, voiced, final } = request;
    const { language } = reading;
    if (isNoSpeech(reading, voiced)) return [];
    if (final && reading.ending !== 'end') {
      if (fit !== FULL_WINDOW)
        return (await this.read([part(request, 0, samples.length, language)], FULL_WINDOW))[0]!.words;
      if (samples.length >= MIN_SPLIT_SAMPLES) {
        const middle = splitSample(samples);
        return [
          ...(await this.readPart(request, 0, middle, language)),
          ...(await this.readPart(request, middle, samples.length, language)),
        ];
      }
    }
    const words = wordsOf(reading, this.model.pieces, samples, voiced);
    if (!final) return words;
    const spelled = await this.withVocabulary(request, audio, reading, words);
    for (const { startSample, endSample } of voiced ? leftOutSpans(words, samples, voiced) : []) {
      if (endSample - startSample === samples.length) continue;
      spelled.push(...(await this.readPart(request, startSample, endSample, language)));
    }
    return spelled.sort((a, b) => a.startSample - b.startSample);
  }

  private async readPart(
    request: RecognitionRequest,
    from: number,
    to: number,
    language: string,
  ): Promise<HeardWord[]> {
    const [transcript] = await this.transcribe([part(request, from, to, language)]);
    return transcript!.words.map((word) => ({
      ...word,
      startSample: word.startSample + from,
      endSample: word.endSample + from,
    }));
  }

  /** Reads the audio again with the likely terms as a prompt. The plain reading is the draft, so this is quick. */
  private async withVocabulary(
    request: RecognitionRequest,
    audio: EncodedAudio,
    plain: Reading,
    words: HeardWord[],
  ): Promise<HeardWord[]> {
    const terms = plausibleTerms(request.vocabulary, words);
    if (terms.length === 0) return words;
    const previous = (await this.tokenise(`${terms.join(', ')}.`)).slice(0, MAX_PROMPT_TOKENS);
    const [biased] = await decodeGreedy(this.model, [
      { audio, previous, draft: plain.tokens, language: plain.language },
    ]);
    return takeTerms(words, wordsOf(biased!, this.model.pieces, request.samples, request.voiced), terms);
  }
}
