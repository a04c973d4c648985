import { beforeAll, expect, test } from 'vitest';
import { EchoStream, LATENCY_SAMPLES } from '../../electron/audio/echo/stream';
import { agreementDb, joinAudio, readAudio, rms, speechPath } from '../support/audio';
import { echoOf, mix, noise, type Room } from '../support/room';

const SECONDS = 14;
const ROOM: Room = { delayMs: 120, gain: 0.8, reverbMs: 300 };
/** The near side talks over the far side from the 7th second to the 10th. */
let [far, talk, hiss] = [mix(0), mix(0), mix(0)];

beforeAll(async () => {
  far = mix(SECONDS, [0.5, await readAudio(speechPath('monologue'))]);
  talk = mix(SECONDS, [7, await readAudio(speechPath('plain-4'))]);
  hiss = noise(far.length, 3e-4);
});

const between = (samples: Float32Array, from: number, to: number) =>
  samples.subarray(from * 16_000, to * 16_000);
const reductionDb = (before: Float32Array, after: Float32Array, from: number, to: number) =>
  20 * Math.log10(rms(between(before, from, to)) / rms(between(after, from, to)));

function cancel(near: Float32Array, reference = far, sizeOf = () => 320) {
  const stream = new EchoStream(false);
  const parts: Float32Array[] = [];
  for (let at = 0, end = 0; at < near.length; at = end) {
    end = at + sizeOf();
    parts.push(stream.push(near.subarray(at, end), reference.subarray(at, end)));
  }
  return joinAudio(parts);
}

function cancelPatiently(near: Float32Array, reference = far) {
  const stream = new EchoStream(true);
  return joinAudio([stream.push(near, reference), stream.finish()]);
}

test.for<[string, Room]>([
  ['a digital loop with no delay', { delayMs: 0, gain: 1 }],
  ['a room', ROOM],
  ['a room 500 ms away, on a clock that drifts', { ...ROOM, delayMs: 500, driftPpm: 150 }],
  ['a loudspeaker that distorts', { ...ROOM, clip: 0.7, driftPpm: -60 }],
])('the echo of %s is gone from the start, and speech over it is kept', ([, room]) => {
  const near = mix(SECONDS, [0, echoOf(far, room)], [0, talk], [0, hiss]);
  const clean = cancel(near);
  expect(reductionDb(near, clean, 0, 7)).toBeGreaterThan(25);
  expect(reductionDb(near, clean, 11, 13.9)).toBeGreaterThan(room.clip ? 18 : 25);
  expect(agreementDb(between(talk, 7, 10), between(clean, 7, 10))).toBeGreaterThan(10);
});

test('with a silent far side the microphone passes unchanged, however it is chunked', () => {
  let size = 0;
  const clean = cancel(talk, mix(SECONDS), () => (size = (size * 31 + 7) % 2003) + 1);
  expect(clean.length).toBeGreaterThanOrEqual(talk.length - LATENCY_SAMPLES);
  expect(agreementDb(talk.subarray(0, clean.length), clean)).toBeGreaterThan(100);
});

test('on headphones, a patient stream keeps even the words that start with the far side', () => {
  const near = mix(SECONDS, [0.3, between(talk, 7, 11)], [0, hiss]);
  const clean = cancelPatiently(near);
  expect(clean).toHaveLength(near.length);
  expect(agreementDb(near, clean)).toBeGreaterThan(60);
});

test('a patient stream follows a change of delay and volume', () => {
  const near = mix(SECONDS, [0, echoOf(far, ROOM)], [0, hiss]);
  near.set(
    between(mix(SECONDS, [0, echoOf(far, { ...ROOM, delayMs: 175, gain: 1.3 })], [0, hiss]), 6, SECONDS),
    6 * 16_000,
  );
  expect(reductionDb(near, cancelPatiently(near), 6.3, SECONDS)).toBeGreaterThan(20);
});

test('a patient stream is ready for a change from headphones to loudspeakers', () => {
  const twice = mix(SECONDS, [0, between(far, 0, 4)], [6, between(far, 1, 8)]);
  const near = mix(SECONDS, [0, echoOf(twice, ROOM).fill(0, 0, 5.5 * 16_000)], [0, hiss]);
  expect(reductionDb(near, cancelPatiently(near, twice), 6, 8)).toBeGreaterThan(25);
});
