import { Tensor } from 'onnxruntime-node';
import { ACTS, type ContextModel, type Reading, type SentenceCues } from './acts';
import { openSmallSession } from './session';

/** Four fading means of the sentences so far, from the last two to the last hundred. */
const STATE_SHAPE = [4, 80] as const;
const MIN_WORDS = 3;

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

/** `judgeAlone` gives the second adapter's logits for a sentence, which the context model weighs against its own. */
export async function loadContextModel(
  weights: Uint8Array,
  judgeAlone: (text: string) => Promise<Tensor>,
): Promise<() => ContextModel> {
  const session = await openSmallSession(weights);
  const unjudged = new Tensor('float32', [0, 0], [1, 2]);
  return () => {
    let state: Tensor = new Tensor('float32', new Float32Array(STATE_SHAPE[0] * STATE_SHAPE[1]), STATE_SHAPE);
    return async (reading, cues, judged) => {
      const input = contextInput(reading, cues);
      const judges = judged !== undefined && judged.split(' ').length >= MIN_WORDS;
      const output = await session.run({
        sentence: new Tensor('float32', input, [1, input.length]),
        minutes: judges ? await judgeAlone(judged) : unjudged,
        state,
      });
      state = output.next_state!;
      const [action = 0, decision = 0] = judges ? (output.salience!.data as Float32Array) : [];
      return { action, decision };
    };
  };
}
