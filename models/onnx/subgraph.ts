import { onnx } from 'onnx-proto';

/** The nodes that compute `outputs`, in order, going back no further than `inputs`. */
export function nodesBetween(
  graph: onnx.IGraphProto,
  inputs: string[],
  outputs: string[],
): onnx.INodeProto[] {
  const needed = new Set(outputs);
  const kept: onnx.INodeProto[] = [];
  for (const node of [...graph.node!].reverse()) {
    if (!node.output!.some((name) => needed.has(name) && !inputs.includes(name))) continue;
    kept.push(node);
    for (const name of node.input!) needed.add(name);
  }
  return kept.reverse();
}

export function floatValue(name: string): onnx.IValueInfoProto {
  return {
    name,
    type: { tensorType: { elemType: onnx.TensorProto.DataType.FLOAT } },
  };
}

/** A model of these nodes. It keeps only the inputs and weights that they read. */
export function encodeGraph(model: onnx.IModelProto, graph: onnx.IGraphProto): Uint8Array {
  const read = new Set(graph.node!.flatMap((node) => node.input!));
  const isRead = ({ name }: { name?: string | null }): boolean => read.has(name!);
  return onnx.ModelProto.encode({
    irVersion: model.irVersion,
    opsetImport: model.opsetImport,
    graph: {
      ...graph,
      name: 'part',
      input: graph.input!.filter(isRead),
      initializer: graph.initializer!.filter(isRead),
    },
  }).finish();
}

/** The part of a model between some of its float values. The model's own inputs stay where they are read. */
export function subgraph(model: onnx.IModelProto, inputs: string[], outputs: string[]): Uint8Array {
  const graph = model.graph!;
  return encodeGraph(model, {
    node: nodesBetween(graph, inputs, outputs),
    input: [...inputs.map(floatValue), ...graph.input!],
    output: outputs.map(floatValue),
    initializer: graph.initializer,
  });
}
