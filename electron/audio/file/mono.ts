import { AUDIO_LIMITS } from '../../contract/limits';
import { Mixer } from '../mixer';
import { Resampler } from '../resampler';
import { UnreadableAudio, type DecodedFile } from './reader';

/** Encoders pad and trim a little, so a header may be this far off with nothing lost. */
const SLACK_SECONDS = 0.25;

/** Audio at 16 kHz with the best guess at the whole file's length, or a fault that follows the file's name. */
export type FilePart = { samples: Float32Array; totalSeconds: number | undefined } | { remark: string };

function resamplerFor(sampleRate: number): Resampler {
  const { least, most } = AUDIO_LIMITS.sampleRate;
  if (sampleRate >= least && sampleRate <= most) return new Resampler(sampleRate);
  throw new UnreadableAudio(`has a sample rate of ${sampleRate} Hz. Convert it to one from 8 to 192 kHz.`);
}

/** Refuses by what the header says, or else by the first hundredth of the file, or else on reaching the limit. */
function checkLength(
  { seconds: promised = 0, heldSeconds = promised, share = 0 }: DecodedFile,
  read: number,
): void {
  const seconds = Math.max(heldSeconds, share >= 0.01 ? read / share : read);
  if (seconds <= AUDIO_LIMITS.hours * 3600) return;
  throw new UnreadableAudio(
    `lasts more than ${AUDIO_LIMITS.hours} hours, which is the limit. Split it, or if it is shorter, export it again.`,
  );
}

/** A second at a time, so that a long gap takes no more memory than a short one. */
export function* silence(frames: number, sampleRate: number): Iterable<Float32Array> {
  for (let left = frames; left > 0; left -= sampleRate) yield new Float32Array(Math.min(left, sampleRate));
}

/** Mixes and resamples a file to the meeting's clock. */
export async function* monoParts(decoded: DecodedFile): AsyncGenerator<FilePart, void> {
  const mixer = new Mixer();
  let rate = 0;
  let resampler: Resampler | undefined;
  let [seconds, lostSeconds] = [0, 0];
  const part = (samples: Float32Array): FilePart => ({
    samples,
    totalSeconds: decoded.seconds ?? (decoded.share ? seconds / decoded.share : undefined),
  });
  for await (const block of decoded.blocks()) {
    if (!resampler || decoded.sampleRate !== rate) {
      if (resampler) yield part(resampler.finish());
      resampler = resamplerFor((rate = decoded.sampleRate));
    }
    if ('lostFrames' in block) lostSeconds += block.lostFrames / rate;
    // Silence takes the place of damage, so that what follows keeps its time.
    for (const mono of 'lostFrames' in block ? silence(block.lostFrames, rate) : [mixer.mix(block)]) {
      seconds += mono.length / rate;
      checkLength(decoded, seconds);
      yield part(resampler.push(mono));
    }
  }
  if (!resampler || seconds === 0) throw new UnreadableAudio('holds no audio. Copy or export it again.');
  yield part(resampler.finish());
  const promised = decoded.seconds ?? 0;
  if (seconds < promised - SLACK_SECONDS || lostSeconds > 0) {
    const [read, whole] = [seconds - lostSeconds, Math.max(seconds, promised)].map((time) => time.toFixed(1));
    yield { remark: `is cut off or damaged: ${read} s of ${whole} s could be read.` };
  }
  for (const remark of decoded.remarks ?? []) yield { remark };
}
