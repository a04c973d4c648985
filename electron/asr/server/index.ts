import { samplesFromMs, samplesFromSeconds } from '../../contract/clock';
import type { SpeechServerSettings } from '../../contract/settings';
import { isSilent } from '../silence';
import type { Recogniser, RecognitionRequest, Transcript } from '../recogniser';
import { plausibleTerms, takeTerms } from '../vocabulary';
import { TranscriptionClient } from './client';
import { transcriptOf } from './reply';

/** OpenAI's service refuses less. */
const MIN_SAMPLES = samplesFromMs(100);
const MAX_PROMPT_TERMS = 20;

/** Speech recognition on an OpenAI-compatible server. This is the one place where audio leaves the computer. */
export function serverRecogniser(
  settings: SpeechServerSettings,
  signal?: AbortSignal,
  key?: string,
): Recogniser {
  const client = new TranscriptionClient(settings, signal, key);

  async function transcribeOne({
    samples,
    final,
    voiced,
    language,
    vocabulary,
  }: RecognitionRequest): Promise<Transcript> {
    if (samples.length < MIN_SAMPLES || isSilent(samples) || !(final || settings.interims))
      return { words: [] };
    const speech = voiced ?? { startSample: 0, endSample: samples.length };
    const hear = async (prompt?: string): Promise<Transcript> =>
      transcriptOf(
        await client.transcribe({ samples, language, prompt, retry: final }),
        speech,
        samples.length,
      );
    const plain = await hear();
    // A prompt can come back as the transcript, so it is used only to respell what was heard without one.
    const terms = final ? plausibleTerms(vocabulary, plain.words).slice(0, MAX_PROMPT_TERMS) : [];
    const words =
      terms.length > 0 ? takeTerms(plain.words, (await hear(terms.join(', '))).words, terms) : plain.words;
    return { words, language: language ?? plain.language };
  }

  return {
    capabilities: { streaming: false, languages: null, wordTimes: false, maxSamples: samplesFromSeconds(30) },
    async transcribe(requests) {
      const transcripts = [];
      for (const request of requests) transcripts.push(await transcribeOne(request));
      return transcripts;
    },
    release: async () => {},
  };
}
