import { setTimeout as sleep } from 'node:timers/promises';
import { diffArrays } from 'diff';
import type { AudioSource } from '../../electron/audio/source';
import type { Meeting } from '../../electron/contract/meeting';

const CHUNK = 320;
/** The aligner watches two streams for a moment before it places them, so they rest here for that long. */
const REST = { atSample: 15 * CHUNK, ms: 450 };

interface Track {
  length: number;
  subarray(from: number, to: number): Float32Array;
}

/** Both sides of a call, in step and as fast as they are taken. `at` is called with each second that passes. */
export function callSources(near: Track, far: Track, at: (second: number) => unknown = () => {}) {
  const turns = { microphone: () => {}, system: () => {} };
  let [nearSamples, farSamples] = [0, 0];
  const microphone: AudioSource = async function* () {
    for (let from = 0; from < near.length; from += CHUNK) {
      if (from % 16_000 === 0) await at(from / 16_000);
      await (from === REST.atSample ? sleep(REST.ms) : new Promise(setImmediate));
      yield { type: 'audio', samples: near.subarray(from, from + CHUNK) };
      nearSamples = from + CHUNK;
      turns.system();
      if (farSamples < nearSamples) await new Promise<void>((resolve) => (turns.microphone = resolve));
    }
  };
  const system: AudioSource = async function* () {
    for (let from = 0; from < near.length; from += CHUNK) {
      if (nearSamples <= from) await new Promise<void>((resolve) => (turns.system = resolve));
      yield { type: 'audio', samples: far.subarray(from, from + CHUNK) };
      farSamples = from + CHUNK;
      turns.microphone();
    }
  };
  return { microphone, system, playedMs: () => nearSamples / 16 };
}

const wordsOf = (text: string) => text.toLowerCase().match(/[\p{L}\p{N}']+/gu) ?? [];

export function textOn({ segments }: Pick<Meeting, 'segments'>, channel: string) {
  return segments.flatMap((line) => (line.channel === channel ? line.text : [])).join(' ');
}

/**
 * `kept` counts the near side's words that the microphone's lines have, in order. `doubled` counts the other words
 * of those lines that the far side said, in order.
 */
export function scoreEcho(heard: string, nearText: string, farText: string) {
  const [near, far] = [wordsOf(nearText), wordsOf(farText)];
  const changes = diffArrays(near, wordsOf(heard));
  const common = (parts: typeof changes) =>
    parts.flatMap((part) => (part.added || part.removed ? [] : part.value));
  const extra = changes.flatMap((part) => (part.added ? part.value : []));
  return {
    near: near.length,
    kept: common(changes).length,
    far: far.length,
    doubled: common(diffArrays(far, extra)).length,
  };
}
