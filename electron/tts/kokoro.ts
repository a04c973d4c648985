import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Tensor } from 'onnxruntime-node';
import { openSession, type Placement } from '../../models/onnx/session';
import { joinSamples } from '../audio/pcm';
import { byClauses, clausesOf } from './by-clauses';
import { phonemesOf } from './phonemes';
import type { Voice } from './voice';

const SAMPLE_RATE = 24_000;
/** A style file has one vector for each length of input, up to the model's limit. */
const STYLE_SIZE = 256;
const MAX_PHONEMES = 509;
/** Clauses are kept short, since none of one is heard before all of it is made. */
const MAX_CLAUSE_PHONEMES = 160;
/** Sounds that eSpeak NG writes and Kokoro's English was not trained on. */
const NEAREST: Record<string, string> = { r: 'ɹ', x: 'k', ʲ: 'j', ɬ: 'l' };
const SILENT = 0.004;
/** The model puts about a third of a second of silence at each end. This much of it stays. */
const KEPT_SILENCE = { before: 0.03 * SAMPLE_RATE, after: 0.18 * SAMPLE_RATE };

function trimmed(samples: Float32Array): Float32Array {
  let [start, end] = [0, samples.length];
  while (start < end && Math.abs(samples[start]!) < SILENT) start++;
  while (end > start && Math.abs(samples[end - 1]!) < SILENT) end--;
  return samples.subarray(Math.max(0, start - KEPT_SILENCE.before), end + KEPT_SILENCE.after);
}

/** Kokoro normalises each layer over the whole utterance, so it cannot stream exactly. */
export async function loadKokoro(
  folder: string,
  stylePath: string,
  accent: string,
  placement: Placement,
): Promise<Voice> {
  const session = await openSession(join(folder, 'onnx/model_quantized.onnx'), placement);
  const tokenizer = JSON.parse(readFileSync(join(folder, 'tokenizer.json'), 'utf8')) as {
    model: { vocab: Record<string, number> };
  };
  const styles = new Float32Array(Uint8Array.from(readFileSync(stylePath)).buffer);

  const make = async (phonemes: string, speed: number): Promise<Float32Array> => {
    const ids = Array.from(phonemes).flatMap(
      (symbol) => tokenizer.model.vocab[NEAREST[symbol] ?? symbol] ?? [],
    );
    const { waveform } = await session.run({
      input_ids: new Tensor(BigInt64Array.from([0, ...ids, 0], BigInt), [1, ids.length + 2]),
      style: new Tensor(styles.slice(ids.length * STYLE_SIZE, (ids.length + 1) * STYLE_SIZE), [
        1,
        STYLE_SIZE,
      ]),
      speed: new Tensor(Float32Array.of(speed)),
    });
    return trimmed(waveform!.data as Float32Array);
  };
  return {
    sampleRate: SAMPLE_RATE,
    method: 'clauses',
    stream: async (text, { speed }) =>
      byClauses(clausesOf(await phonemesOf(text, accent), MAX_CLAUSE_PHONEMES), SAMPLE_RATE, (clause) =>
        make(clause, speed),
      ),
    async whole(text, { speed }) {
      const parts: Float32Array[] = [];
      for (const part of clausesOf(await phonemesOf(text, accent), MAX_PHONEMES, MAX_PHONEMES))
        parts.push(await make(part, speed));
      return joinSamples(parts);
    },
  };
}
