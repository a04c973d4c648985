import type { Placement } from '../../../models/onnx/session';
import { samplesFromMs, samplesFromSeconds } from '../../contract/clock';
import type { HeardWord, Recogniser, RecognitionRequest, Transcript } from '../recogniser';
import { isSilent } from '../silence';
import { plausibleTerms, takeTerms } from '../vocabulary';
import { spellingBias } from './bias';
import type { Decoding } from './greedy';
import { Transducer, type Reading } from './model';
import { wordsOf } from './pieces';
import { Stream } from './stream';

const MIN_SAMPLES = samplesFromMs(80);
/** More than there are channels. An utterance that is dropped as too short never gets its final. */
const OPEN_STREAMS = 3;

/** Parakeet TDT, its RNN-T siblings, and the cache-aware Nemotron. The encoder's inputs tell which. */
export async function loadParakeet(
  folder: string,
  placement: Placement,
  languages?: string[],
): Promise<Recogniser> {
  const model = await Transducer.load(folder, placement);
  const streams = new Map<string, Stream>();

  async function read({ utterance, samples, final }: RecognitionRequest): Promise<Reading> {
    const stream = model.streaming ? (streams.get(utterance) ?? new Stream(model)) : undefined;
    streams.delete(utterance);
    if (samples.length < MIN_SAMPLES || isSilent(samples)) return model.unread;
    if (!stream) return model.readWhole(samples);
    if (!final) streams.set(utterance, stream);
    if (streams.size > OPEN_STREAMS) streams.delete(streams.keys().next().value!);
    return stream.read(samples, final);
  }

  async function transcribeOne(request: RecognitionRequest): Promise<Transcript> {
    const wordsIn = ({ tokens }: Decoding): HeardWord[] =>
      wordsOf(tokens, model.pieces, model.frameSamples, request.samples.length);
    const { frames, decoding } = await read(request);
    let words = wordsIn(decoding);
    const terms = request.final ? plausibleTerms(request.vocabulary, words) : [];
    if (terms.length > 0) {
      const biased = await model.decode(frames, model.unread.decoding, spellingBias(terms, model.pieces));
      words = takeTerms(words, wordsIn(biased), terms);
    }
    // These models take no language and report none.
    return { words, language: languages?.length === 1 ? languages[0] : (request.language ?? undefined) };
  }

  return {
    capabilities: {
      streaming: model.streaming,
      languages: languages ?? null,
      wordTimes: true,
      maxSamples: samplesFromSeconds(30),
    },
    // One at a time: an int8 encoder scales a whole batch together, so a row's words would depend on the others.
    async transcribe(requests) {
      const transcripts = [];
      for (const request of requests) transcripts.push(await transcribeOne(request));
      return transcripts;
    },
    release: () => model.release(),
  };
}
