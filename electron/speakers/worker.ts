import { Tensor, type InferenceSession } from 'onnxruntime-node';
import { defaultThreads, openSession } from '../../models/onnx/session';
import { MEL_BANDS, speakerFeatures } from './fbank';

export interface SpeakerWorkerApi {
  /** One embedding of length 1 for each clip. `model` is the path of an ONNX file with WeSpeaker's interface. */
  embed(request: { model: string; clips: Float32Array[] }): Promise<Float32Array[]>;
}

/** Half a step of 16-bit audio. Echo cancelling leaves digital silence, which no speaker model was trained on. */
const DITHER = 1 / 32_768;

function dithered(samples: Float32Array): Float32Array {
  let seed = 1;
  return samples.map((sample) => {
    seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0;
    return sample + DITHER * (seed / 2 ** 32 - 0.5);
  });
}

async function embed(session: InferenceSession, clip: Float32Array): Promise<Float32Array> {
  const features = speakerFeatures(dithered(clip));
  const feats = new Tensor('float32', features, [1, features.length / MEL_BANDS, MEL_BANDS]);
  const embedding = (await session.run({ feats })).embs!.data as Float32Array;
  const length = Math.hypot(...embedding);
  if (!(length > 0 && length < Infinity)) throw new Error('The speaker model gave no usable result.');
  return embedding.map((value) => value / length);
}

export function createSpeakerWorker(): SpeakerWorkerApi {
  let loading: Promise<InferenceSession> | undefined;
  return {
    async embed({ model, clips }) {
      loading ??= openSession(model, { provider: 'cpu', threads: defaultThreads() });
      const session = await loading;
      const embeddings: Float32Array[] = [];
      for (const clip of clips) embeddings.push(await embed(session, clip));
      return embeddings;
    },
  };
}
