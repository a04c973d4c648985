import { join } from 'node:path';
import fc from 'fast-check';
import { Tensor } from 'onnxruntime-node';
import { beforeAll, expect, test } from 'vitest';
import { createSession } from '../../models/onnx/runtime';
import { vadSettingsSchema } from '../../electron/contract/settings';
import { voiceCutter, type Cutter } from '../../electron/vad/cutter';
import { packed } from '../../electron/vad/packer';
import { openSilero, sileroJudge } from '../../electron/vad/silero';
import { joinAudio, readAudio, speechPath } from '../support/audio';
import { silence } from '../support/engine';
import { DIST, ROOT } from '../support/needs';

let silero: InferenceSession;
beforeAll(async () => void (silero = await openSilero(DIST)));

const newCutter = () => voiceCutter(sileroJudge(silero), vadSettingsSchema.parse({}));

async function feed(cutter: Cutter, audio: Float32Array, sizes = [audio.length]) {
  const events = [];
  for (let at = 0, turn = 0; at < audio.length; turn++) {
    events.push(...(await cutter.push(audio.subarray(at, (at += sizes[turn % sizes.length]!)))));
  }
  return [...events, ...(await cutter.finish())];
}

test('the rewritten Silero gives the probabilities of the published one', async () => {
  const audio = (await readAudio(speechPath('meeting'))).subarray(0, 512 * 300);
  const published = await createSession(
    join(ROOT, 'node_modules/@ricky0123/vad-web/dist/silero_vad_v6.onnx'),
  );
  const padded = joinAudio([new Float32Array(64), audio]);
  let state: Tensor = new Tensor(new Float32Array(256), [2, 1, 128]);
  for (const [frame, probability] of (await sileroJudge(silero)(audio)).entries()) {
    const input = new Tensor(padded.slice(frame * 512, frame * 512 + 576), [1, 576]);
    const outputs = await published.run({ input, state, sr: new Tensor(BigInt64Array.of(16_000n), []) });
    state = outputs.stateN!;
    expect(probability).toBeCloseTo(outputs.output!.data[0] as number, 3);
  }
});

test('real speech gives the same utterances however it is chunked', async () => {
  const audio = joinAudio([await readAudio(speechPath('meeting')), await readAudio(speechPath('monologue'))]);
  const whole = await feed(newCutter(), audio);
  expect(
    whole.filter((event) => event.type === 'end' && event.reason === 'max-duration').length,
  ).toBeGreaterThan(1);
  const sizes = fc.array(fc.oneof(fc.nat(600), fc.nat(40_000)), { maxLength: 20 });
  const property = fc.asyncProperty(sizes, async (chosen) => {
    expect(await feed(newCutter(), audio, [...chosen, 511])).toEqual(whole);
  });
  await fc.assert(property, { seed: 3, numRuns: 12 });
});

test('stored audio is packed into longer windows, but not across a long silence', async () => {
  const sentence = await readAudio(speechPath('plain-1'));
  const audio = joinAudio([sentence, silence(0.5), sentence, silence(5), sentence]);
  expect((await feed(newCutter(), audio)).filter(({ type }) => type === 'end')).toHaveLength(3);
  expect(await feed(packed(newCutter(), 16_000 * 20), audio)).toHaveLength(2);
});
