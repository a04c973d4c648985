import { Tensor } from 'onnxruntime-node';
import { ACTS, type ContextModel, type Reading, type SentenceCues } from './acts';
import { openSmallSession } from './reader';

const STATE_SIZE = 64;

/** One sentence as the context model takes it, in training and in use. */
export function contextInput({ features, acts }: Reading, cues: SentenceCues): Float32Array {
  return Float32Array.of(
    ...features,
    ...ACTS.map((act) => acts[act]),
    Math.log1p(cues.words) / 2,
    Number(cues.newSpeaker),
    Math.log1p(Math.min(Math.max(cues.pauseSeconds, 0), 20)),
    Math.min(cues.elapsedSeconds / 1800, 1.5),
    cues.speakerShare,
  );
}

export async function loadContextModel(weights: Uint8Array): Promise<() => ContextModel> {
  const session = await openSmallSession(weights);
  return () => {
    let state: Tensor = new Tensor('float32', new Float32Array(STATE_SIZE), [1, STATE_SIZE]);
    return async (reading, cues) => {
      const input = contextInput(reading, cues);
      const output = await session.run({ sentence: new Tensor('float32', input, [1, input.length]), state });
      state = output.next_state!;
      const [action = 0, decision = 0] = output.salience!.data as Float32Array;
      return { action, decision };
    };
  };
}
