import { defaultThreads, type Placement } from '../../models/onnx/session';
import { loadKokoro } from './kokoro';
import { loadPiper } from './piper';
import type { Delivery, Synthesis, Voice, VoiceFormat } from './voice';
import type { VoiceFiles } from './voices';

export interface ReadRequest extends Delivery {
  /** Requests with the same id go on where the last one ended. A restarted worker starts the text again. */
  id: number;
  text: string;
  /** How much sound to make, or all of it in one run of the published graph. */
  seconds: number | 'whole';
}

export interface VoiceWorkerApi {
  load(files: VoiceFiles): Promise<VoiceFormat>;
  read(request: ReadRequest): Promise<{ samples: Float32Array; done: boolean }>;
  drop(params: { id: number }): void;
}

/** Long enough that the first real sentence finds its memory allocated. */
const WARM_UP =
  'One moment please while the voice is made ready for the first of the answers that it will be asked to give today.';

export function voiceWorker(): VoiceWorkerApi {
  const running = new Map<number, Synthesis>();
  let voice: Voice;
  return {
    async load(files) {
      const placement: Placement = {
        provider: 'cpu',
        threads: defaultThreads(),
      };
      voice = await (files.family === 'piper'
        ? loadPiper(files.model, placement)
        : loadKokoro(files.folder, files.style, files.accent, placement));
      globalThis.gc?.();
      const warmUp = await voice.stream(voice.method === 'clauses' ? 'Ready.' : WARM_UP, {
        speed: 1,
        noise: 1,
      });
      for (let step = 0; step < 2 && !warmUp.done; step++) await warmUp.read(0.5);
      return { sampleRate: voice.sampleRate, method: voice.method };
    },
    async read({ id, text, seconds, ...delivery }) {
      if (seconds === 'whole') return { samples: await voice.whole(text, delivery), done: true };
      const synthesis = running.get(id) ?? (await voice.stream(text, delivery));
      running.set(id, synthesis);
      const samples = await synthesis.read(seconds);
      if (synthesis.done) running.delete(id);
      return { samples, done: synthesis.done };
    },
    drop: ({ id }) => void running.delete(id),
  };
}
