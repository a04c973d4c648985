import { Fourier } from '../../electron/audio/echo/blocks';
import { Tape } from '../../electron/audio/tape';
import { rms } from './audio';

export interface Room {
  delayMs: number;
  /** The echo's level beside the far signal's. */
  gain: number;
  /** The time in which reverberation falls by 60 dB. It starts 6 dB below the direct sound. */
  reverbMs?: number;
  /** The loudspeaker saturates at this share of the far signal's peak. */
  clip?: number;
  driftPpm?: number;
  seed?: number;
}

export function noise(length: number, level: number, seed = 1): Float32Array {
  const next = () => (seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32 - 0.5;
  return Float32Array.from({ length }, () => 2 * level * (next() + next() + next()));
}

/** Adds signals, each from its own second on. */
export function mix(seconds: number, ...parts: [at: number, samples: Float32Array][]): Float32Array {
  const out = new Float32Array(Math.round(seconds * 16_000));
  for (const [at, samples] of parts) {
    const from = Math.round(at * 16_000);
    for (let i = 0; i < samples.length && from + i < out.length; i++) out[from + i]! += samples[i]!;
  }
  return out;
}

function convolve(signal: Float32Array, response: Float32Array): Float32Array {
  const fourier = new Fourier(2 ** Math.ceil(Math.log2(signal.length + response.length)));
  const [a, b] = [signal, response].map((each) => fourier.forward(mix(fourier.size / 16_000, [0, each])));
  for (let re = 0, im = 1; re <= fourier.size; re += 2, im += 2)
    [a![re], a![im]] = [a![re]! * b![re]! - a![im]! * b![im]!, a![re]! * b![im]! + a![im]! * b![re]!];
  return fourier.inverse(a!).slice(0, signal.length);
}

/** What a microphone hears of `far`. */
export function echoOf(far: Float32Array, { delayMs, gain, reverbMs, clip, driftPpm = 0, seed }: Room) {
  const limit = (clip ?? 0) * far.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
  let sound = clip ? far.map((sample) => limit * Math.tanh(sample / limit)) : far;
  if (reverbMs) {
    const tail = noise(reverbMs * 16, 1, seed).map((tap, i) =>
      i < 30 ? 0 : tap * 10 ** ((-3 * i) / (reverbMs * 16)),
    );
    const scale = 0.5 / (rms(tail) * Math.sqrt(tail.length));
    // A small loudspeaker has little bass.
    const direct = [0.9, -0.35, -0.2, -0.1];
    sound = convolve(
      sound,
      tail.map((tap, i) => direct[i] ?? tap * scale),
    );
  }
  const tape = new Tape(sound.length);
  tape.append(sound);
  const scale = (gain * rms(far)) / rms(sound);
  return tape.interpolate(-delayMs * 16, 1 + driftPpm / 1e6, far.length).map((sample) => sample * scale);
}
