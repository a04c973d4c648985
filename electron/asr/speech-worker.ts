import type { ModelFamily } from '../../models/catalogue';
import type { Placement } from '../../models/onnx/session';
import type { Capabilities, Recogniser, RecognitionRequest, Transcript } from './recogniser';

export interface SpeechModel {
  family: ModelFamily;
  folder: string;
  /** For a model whose own files do not name them. */
  languages?: string[];
}

export interface SpeechWorkerApi {
  /** Loads the model, and runs it once so that the first real request is quick. */
  load(params: SpeechModel & { placement: Placement }): Promise<Capabilities>;
  transcribe(requests: RecognitionRequest[]): Promise<Transcript[]>;
}

async function loadRecogniser(
  { family, folder, languages }: SpeechModel,
  placement: Placement,
): Promise<Recogniser> {
  if (family === 'whisper') return (await import('./whisper')).loadWhisper(folder, placement);
  if (family === 'parakeet') return (await import('./parakeet')).loadParakeet(folder, placement, languages);
  throw new Error(`A ${family} model does not turn speech into text. Choose a speech model.`);
}

/** What a speech worker process does. It holds one model for its whole life. */
export function speechWorker(): SpeechWorkerApi {
  let recogniser: Recogniser | undefined;
  return {
    async load({ placement, ...model }) {
      recogniser = await loadRecogniser(model, placement);
      const tone = Float32Array.from({ length: 3200 }, (_, i) => 0.1 * Math.sin(i / 8));
      await recogniser.transcribe([
        { utterance: 'warm-up', samples: tone, final: false, language: null, vocabulary: [] },
      ]);
      return recogniser.capabilities;
    },
    transcribe(requests) {
      if (!recogniser) throw new Error('No speech model is loaded.');
      // Dead tensors barely touch the JavaScript heap, so V8 would let them pile up. The launchers expose
      // `gc`, and it runs after the reply is sent.
      return recogniser.transcribe(requests).finally(() => setImmediate(() => globalThis.gc?.()));
    },
  };
}
