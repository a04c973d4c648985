import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Mixer } from '../../electron/audio/mixer';
import { createPageSource } from '../../electron/audio/page-source';
import { Resampler } from '../../electron/audio/resampler';
import { agreementDb, collect, joinAudio, rms, tone, wavBytes } from '../support/audio';

const RATES = [8000, 11_025, 22_050, 32_000, 44_100, 44_101, 48_000, 96_000, 192_000];

function resample(samples: Float32Array, rate: number, chunk = samples.length): Float32Array {
  const resampler = new Resampler(rate);
  const parts = [];
  for (let start = 0; start < samples.length; start += chunk)
    parts.push(resampler.push(samples.subarray(start, start + chunk)));
  return joinAudio([...parts, resampler.finish()]);
}

const middle = (samples: Float32Array) => samples.subarray(200, -200);

describe('the resampler', () => {
  test.for(RATES)('keeps the level, phase and length of a tone at %i Hz', (rate) => {
    const output = resample(tone(3000, 1, rate), rate);
    expect(output).toHaveLength(16_000);
    expect(agreementDb(middle(tone(3000, 1)), middle(output))).toBeGreaterThan(70);
  });

  test.for(RATES.filter((rate) => rate > 20_000))(
    'lets nothing above 8.6 kHz fold back from %i Hz',
    (rate) => {
      for (const hertz of [8600, 9000, 10_900]) {
        expect(
          20 * Math.log10(rms(middle(resample(tone(hertz, 0.2, rate), rate))) / rms(tone(1000, 1))),
        ).toBeLessThan(-70);
      }
    },
  );

  test('gives the same samples however the input is chunked', () => {
    const property = fc.property(
      fc.constantFrom(...RATES),
      fc.integer({ min: 1, max: 900 }),
      fc.integer({ min: 1, max: 3000 }),
      (rate, chunk, length) => {
        const input = tone(700, length / rate, rate);
        const whole = resample(input, rate);
        expect(whole).toHaveLength(Math.ceil((length * 16_000) / rate));
        expect(resample(input, rate, chunk)).toEqual(whole);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe('the mixer', () => {
  const voice = tone(300, 0.1);
  const nothing = new Float32Array(voice.length);

  test.for([
    ['both sides', [voice, voice]],
    ['one side', [nothing, voice]],
    ['one input of eight', [...Array<Float32Array>(7).fill(nothing), voice]],
    ['sides of opposite polarity', [voice, voice.map((sample) => -sample)]],
  ] as [string, Float32Array[]][])('keeps the level of a voice on %s', ([, channels]) => {
    expect(agreementDb(voice, new Mixer().mix(channels))).toBeGreaterThan(100);
  });

  test('mixes silence to silence', () => {
    expect(new Mixer().mix([nothing, nothing])).toEqual(nothing);
  });
});

test("the page's source keeps early audio, follows a change of rate, and drains at the stop", async () => {
  const page = createPageSource();
  const push = (rate: number) => page.push(wavBytes(tone(500, 1, rate)).toString('base64', 44), rate);
  const stop = new AbortController();
  push(48_000);
  const collected = collect(page.source, stop.signal);
  push(8000);
  stop.abort();
  push(8000);
  const { samples } = await collected;
  expect(samples).toHaveLength(32_000);
  expect(agreementDb(tone(500, 2), samples)).toBeGreaterThan(40);
});
