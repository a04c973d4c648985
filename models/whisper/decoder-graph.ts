import { GraphWriter } from '../onnx/graph';
import { addLinear, scaled, stack, type WeightFormat } from '../onnx/linear';
import type { WhisperConfig } from './config';
import { addNorm, readLinear } from './layers';
import { MASKED } from './masked';
import type { Safetensors } from './safetensors';
import type { SpecialTokens } from './special-tokens';

/** Rules out everything but text and the end of text. */
function suppression(config: WhisperConfig, special: SpecialTokens): Float32Array {
  const bias = new Float32Array(config.vocabularySize).fill(MASKED, special.endOfText + 1);
  for (const token of config.suppressedTokens) if (token !== special.endOfText) bias[token] = MASKED;
  return bias;
}

function addHead(graph: GraphWriter, logits: string, config: WhisperConfig, special: SpecialTokens): void {
  const allowed = graph.op('Add', [logits, graph.constant(suppression(config, special))]);
  const [best, ids] = graph.ops('TopK', [graph.op('Softmax', [allowed]), graph.integers(2)], {}, 2);
  graph.output('best_probabilities', best!);
  graph.output('best_tokens', ids!, 'int64');
  const watched = graph.integers(special.noSpeech, ...Object.values(special.languages));
  graph.output('watched', graph.op('Gather', [graph.op('Softmax', [logits]), watched], { axis: 1 }));
}

/**
 * One pass over any number of new tokens in any number of rows. The caller owns the cache: the graph reads
 * it in place, and gives back only the new keys and values.
 *
 * | input | shape | |
 * |---|---|---|
 * | `embeddings` | [rows, new, width] | token plus position |
 * | `past_k<i>`, `past_v<i>` | [rows, heads, capacity, size] | |
 * | `mask` | [rows, 1, new, capacity + new] | over the cache, then the new tokens |
 * | `audio_k<i>`, `audio_v<i>` | [rows, heads, frames, size] | from the encoder |
 * | `audio_bias` | [rows, 1, 1, frames] | |
 * | `picks` | [picks] | which of the rows × new positions get a prediction |
 */
export function writeDecoder(
  path: string,
  config: WhisperConfig,
  special: SpecialTokens,
  weights: Safetensors,
  format: WeightFormat,
): void {
  const { width, heads } = config;
  const size = width / heads;
  const graph = new GraphWriter(path);
  const linear = (name: string, x: string): string => addLinear(graph, x, readLinear(weights, name), format);
  const toHeads = (x: string): string => graph.transpose(graph.reshape(x, 0, 0, -1, size), 0, 2, 1, 3);
  const fromHeads = (x: string): string => graph.reshape(graph.transpose(x, 0, 2, 1, 3), 0, 0, width);
  const scores = (query: string, keys: string): string =>
    format === 'float'
      ? graph.op('MatMul', [query, graph.transpose(keys, 0, 1, 3, 2)])
      : graph.op('com.microsoft.FusedMatMul', [query, keys], { transB: 1 });

  let x = graph.input('embeddings', 'float32', ['rows', 'new', width]);
  const mask = graph.input('mask', 'float32', ['rows', 1, 'new', 'keys']);
  const pastAndNew = graph.input('mask_parts', 'int64', [2]);
  const audioBias = graph.input('audio_bias', 'float32', ['rows', 1, 1, 'frames']);
  const newEntries: string[] = [];
  const aligned: string[] = [];

  for (let index = 0; index < config.decoderLayers; index++) {
    const layer = `decoder.layers.${index}`;
    const pair = (name: string, length: string): string[] =>
      ['k', 'v'].map((part) =>
        graph.input(`${name}_${part}${index}`, 'float32', ['rows', heads, length, size]),
      );

    const [q, k, v] = ['q', 'k', 'v'].map((part) => readLinear(weights, `${layer}.self_attn.${part}_proj`));
    const normal = addNorm(graph, weights, `${layer}.self_attn_layer_norm`, x);
    const projected = toHeads(addLinear(graph, normal, stack([scaled(q!, size ** -0.5), k!, v!]), format));
    const [query, key, value] = graph.ops('Split', [projected], { axis: 1, num_outputs: 3 }, 3);
    newEntries.push(key!, value!);
    const [pastKeys, pastValues] = pair('past', 'capacity');
    const all = graph.op('Concat', [scores(query!, pastKeys!), scores(query!, key!)], { axis: 3 });
    const shares = graph.op('Softmax', [graph.op('Add', [all, mask])]);
    const [ofPast, ofNew] = graph.ops('Split', [shares, pastAndNew], { axis: 3 }, 2);
    const mixed = graph.op('Add', [
      graph.op('MatMul', [ofPast!, pastValues!]),
      graph.op('MatMul', [ofNew!, value!]),
    ]);
    x = graph.op('Add', [x, linear(`${layer}.self_attn.out_proj`, fromHeads(mixed))]);

    const [audioKeys, audioValues] = pair('audio', 'frames');
    const ask = scaled(readLinear(weights, `${layer}.encoder_attn.q_proj`), size ** -0.5);
    const asked = addLinear(
      graph,
      addNorm(graph, weights, `${layer}.encoder_attn_layer_norm`, x),
      ask,
      format,
    );
    const attention = graph.op('Softmax', [graph.op('Add', [scores(toHeads(asked), audioKeys!), audioBias])]);
    const heard = fromHeads(graph.op('MatMul', [attention, audioValues!]));
    x = graph.op('Add', [x, linear(`${layer}.encoder_attn.out_proj`, heard)]);
    const followers = config.alignmentHeads.filter(([of]) => of === index).map(([, head]) => head);
    if (followers.length > 0)
      aligned.push(graph.op('Gather', [attention, graph.integers(...followers)], { axis: 1 }));

    const wide = linear(`${layer}.fc1`, addNorm(graph, weights, `${layer}.final_layer_norm`, x));
    x = graph.op('Add', [x, linear(`${layer}.fc2`, graph.op('Gelu', [wide]))]);
  }

  graph.output('new_entries', graph.op('Concat', newEntries, { axis: 1 }));
  const allAligned = graph.op('Concat', aligned, { axis: 1 });
  graph.output('alignment', graph.op('ReduceMean', [allAligned, graph.integers(1)], { keepdims: 0 }));

  const picked = graph.op('Gather', [graph.reshape(x, -1, width), graph.input('picks', 'int32', ['picks'])]);
  const table = weights.has('proj_out.weight') ? 'proj_out' : 'decoder.embed_tokens';
  const logits = addLinear(
    graph,
    addNorm(graph, weights, 'decoder.layer_norm', picked),
    readLinear(weights, table),
    format,
  );
  addHead(graph, logits, config, special);
  graph.finish();
}
