import { readFileSync } from 'node:fs';
import { Tensor, type InferenceSession } from 'onnxruntime-node';
import { openSession, type Placement } from '../../../models/onnx/session';
import { piperGraphs } from '../../../models/piper/graphs';
import { GraphStream } from '../../../models/streaming/run';
import { joinSamples } from '../../audio/pcm';
import { byClauses, clausesOf } from '../by-clauses';
import { phonemesOf } from '../phonemes';
import type { Delivery, Voice } from '../voice';
import { byWindows } from './by-windows';
import { piperInputs, readPiperConfig } from './config';

/** That of all published voices. It only sizes the windows. */
const USUAL_FRAME_SAMPLES = 256;
/** Longer runs outgrow the processor's cache, and are slower. */
const MAX_RUN_SECONDS = 1.5;
const MAX_CLAUSE_PHONEMES = 200;

async function run(session: InferenceSession, inputs: Record<string, Tensor>): Promise<Tensor> {
  const outputs = await session.run(
    Object.fromEntries(session.inputNames.map((name) => [name, inputs[name]!])),
  );
  return outputs[session.outputNames[0]!]!;
}

const floats = (tensor: Tensor): Float32Array => tensor.data as Float32Array;

/** `path` is the voice's ONNX file, beside which its JSON lies. */
export async function loadPiper(path: string, placement: Placement): Promise<Voice> {
  const config = readPiperConfig(path);
  const sampleRate = config.audio.sample_rate;
  const phonemes = (text: string): Promise<string> => phonemesOf(text, config.espeak.voice);
  const inputs = async (text: string, delivery: Delivery): Promise<Record<string, Tensor>> =>
    piperInputs(config, await phonemes(text), delivery);
  let published: Promise<InferenceSession> | undefined;
  const runPublished = async (feeds: Record<string, Tensor>): Promise<Float32Array> =>
    floats(await run(await (published ??= openSession(path, placement)), feeds));
  const whole: Voice['whole'] = async (text, delivery) => runPublished(await inputs(text, delivery));

  const graphs = piperGraphs(readFileSync(path));
  if (!graphs) {
    const stream: Voice['stream'] = async (text, delivery) =>
      byClauses(clausesOf(await phonemes(text), MAX_CLAUSE_PHONEMES), sampleRate, (clause) =>
        runPublished(piperInputs(config, clause, delivery)),
      );
    return { sampleRate, method: 'clauses', whole, stream };
  }

  const front = await openSession(graphs.front, placement);
  if (graphs.method === 'windows') {
    const [back, name] = [await openSession(graphs.back, placement), graphs.frames];
    const stream: Voice['stream'] = async (text, delivery) => {
      const feeds = await inputs(text, delivery);
      const frames = await run(front, feeds);
      const channels = frames.dims[1]!;
      return byWindows(floats(frames), channels, sampleRate / USUAL_FRAME_SAMPLES, async (window) =>
        floats(
          await run(back, {
            ...feeds,
            [name]: new Tensor(window, [1, channels, window.length / channels]),
          }),
        ),
      );
    };
    return { sampleRate, method: 'windows', whole, stream };
  }

  const { bytes, ...shape } = graphs.back;
  const back = await openSession(bytes, placement);
  const stream: Voice['stream'] = async (text, delivery) => {
    const sound = new GraphStream(back, shape, floats(await run(front, await inputs(text, delivery))));
    return {
      get done() {
        return sound.done;
      },
      async read(seconds) {
        const runs = Math.ceil(seconds / MAX_RUN_SECONDS);
        const parts: Float32Array[] = [];
        do parts.push(await sound.read((seconds * sampleRate) / shape.rate / (runs || 1)));
        while (parts.length < runs && !sound.done);
        return joinSamples(parts);
      },
    };
  };
  return { sampleRate, method: 'exact', whole, stream };
}
