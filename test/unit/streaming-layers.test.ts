import fc from 'fast-check';
import { onnx } from 'onnx-proto';
import { Tensor } from 'onnxruntime-node';
import { describe, expect, test } from 'vitest';
import { createSession } from '../../models/onnx/runtime';
import { joinSamples } from '../../electron/audio/pcm';
import { crossfade, OverlapAdd } from '../../electron/tts/overlap-add';
import { floatValue } from '../../models/onnx/subgraph';
import { NotStreamableError, StreamBuilder } from '../../models/streaming/builder';
import { streamingGraph } from '../../models/streaming/rewrite';
import { framesOf, GraphStream } from '../../models/streaming/run';
import { rms, tone } from '../support/audio';

const CHANNELS = 4;
let seed = 1;
const noise = (length: number) =>
  Float32Array.from({ length }, () => (seed = (seed * 16_807) % 2_147_483_647) / 2 ** 30 - 1);

function layers(graph: StreamBuilder) {
  const weights = (size: number) => [
    graph.constant(noise(CHANNELS * CHANNELS * size), [CHANNELS, CHANNELS, size]),
    graph.constant(noise(CHANNELS)),
  ];
  return {
    graph,
    conv: (x: string, size: number, pads: number[], dilation = 1) =>
      graph.op('Conv', [x, ...weights(size)], { pads, dilations: [dilation] }),
    up: (x: string, size: number, stride: number, pads: number[]) =>
      graph.op('ConvTranspose', [x, ...weights(size)], {
        pads,
        strides: [stride],
      }),
  };
}

type Build = (parts: ReturnType<typeof layers>) => string;

function modelOf(build: Build) {
  const graph = new StreamBuilder();
  const output = build(layers(graph));
  const bytes = onnx.ModelProto.encode({
    irVersion: 8,
    opsetImport: [{ version: 15 }],
    graph: {
      name: 'layer',
      node: graph.nodes,
      initializer: graph.initializers,
      input: [floatValue('x')],
      output: [floatValue(output)],
    },
  }).finish();
  return {
    bytes,
    rewrite: () =>
      streamingGraph(onnx.ModelProto.decode(bytes), {
        input: 'x',
        output,
        inputChannels: CHANNELS,
      }),
  };
}

const LAYERS: Record<string, Build> = {
  'a convolution': ({ conv }) => conv('x', 7, [3, 3]),
  'a causal convolution': ({ conv }) => conv('x', 4, [3, 0]),
  'a convolution that only looks ahead': ({ conv }) => conv('x', 3, [0, 2]),
  'a dilated convolution': ({ conv }) => conv('x', 5, [6, 6], 3),
  'a pointwise convolution': ({ conv }) => conv('x', 1, [0, 0]),
  'a transposed convolution': ({ up }) => up('x', 16, 8, [4, 4]),
  'a causal transposed convolution': ({ up }) => up('x', 4, 2, [0, 2]),
  'a transposed convolution trimmed on the left': ({ up }) => up('x', 5, 3, [2, 0]),
  'a transposed convolution with no overlap': ({ up }) => up('x', 2, 2, [0, 0]),
  'a sum of branches': ({ graph, conv }) =>
    graph.op('Add', [graph.op('Add', ['x', conv('x', 3, [1, 1])]), conv('x', 5, [4, 4], 2)]),
  'a concatenation': ({ graph, conv }) => graph.op('Concat', [conv('x', 7, [3, 3]), 'x'], { axis: 1 }),
  'a stack': ({ graph, conv, up }) => {
    const wide = up(graph.op('Tanh', [conv('x', 3, [1, 1])]), 8, 4, [2, 2]);
    return graph.op('Mul', [graph.op('Sigmoid', [conv(wide, 3, [5, 5], 5)]), wide]);
  },
};

test.each(Object.keys(LAYERS))('%s gives the same in chunks of any size as whole', async (name) => {
  const model = modelOf(LAYERS[name]!);
  const graph = model.rewrite();
  const [whole, streaming] = [await createSession(model.bytes), await createSession(graph.bytes)];
  const sizes = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1 });
  const check = async (length: number, chunkSizes: number[]) => {
    const input = noise(CHANNELS * length);
    const expected = Object.values(await whole.run({ x: new Tensor(input, [1, CHANNELS, length]) }))[0]!;
    const channels = expected.dims[1]!;
    const stream = new GraphStream(streaming, graph, input);
    let at = 0;
    for (let step = 0; !stream.done; step++) {
      const piece = await stream.read(chunkSizes[step % chunkSizes.length]!);
      const part = framesOf(expected.data as Float32Array, channels, at, (at += piece.length / channels));
      expect(Math.max(...piece.map((sample, i) => Math.abs(sample - part[i]!)))).toBeLessThan(1e-5);
    }
    expect(at).toBe(expected.dims[2]);
  };
  await fc.assert(fc.asyncProperty(fc.integer({ min: 1, max: 60 }), sizes, check), { seed: 6, numRuns: 40 });
});

test('a layer that reads the whole signal is refused by name', () => {
  const { rewrite } = modelOf(({ graph }) => graph.op('Softmax', ['x'], { axis: 2 }));
  expect(rewrite).toThrow(NotStreamableError);
  expect(rewrite).toThrow('Softmax');
});

describe('overlap-add', () => {
  test('gives a sound back unchanged from windows of it', () => {
    const sound = tone(220, 0.1);
    const joiner = new OverlapAdd(200);
    const joined = joinSamples([
      joiner.push(sound.subarray(0, 600), false),
      joiner.push(sound.subarray(400, 1100), false),
      joiner.push(sound.subarray(900), true),
    ]);
    expect(joined).toHaveLength(sound.length);
    expect(rms(joined.map((sample, i) => sample - sound[i]!))).toBeLessThan(1e-6);
  });

  test('keeps the level between unlike sounds', () => {
    const [a, b] = [noise(20_000), noise(20_000)];
    expect(rms(crossfade(a, b).subarray(9000, 11_000)) / rms(a)).toBeCloseTo(1, 1);
  });
});
