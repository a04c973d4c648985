"""Writes ../adapter.onnx.bin: the nodes that ../graft.ts adds to the published MiniLM graph.

The two adapters lie side by side, and the input `adaptation` turns each one's columns on or off.
"""
import numpy as np
import onnx
import torch
from onnx import TensorProto, helper, numpy_helper

from encoder import ADAPTED, RANK, SCALE
from examples import HERE, LETTERS, WORK


class Graph:
    def __init__(self):
        self.nodes, self.weights = [], []

    def node(self, op, *inputs, out=None, **attributes):
        out = out or f"earmark/{len(self.nodes)}"
        self.nodes.append(helper.make_node(op, inputs, [out], **attributes))
        return out

    def weight(self, tensor):
        """Stored at half precision. The runtime widens it once, when it loads the graph."""
        name = f"earmark/weight{len(self.weights)}"
        self.weights.append(numpy_helper.from_array(tensor.detach().numpy().astype(np.float16), name))
        return self.node("Cast", name, to=TensorProto.FLOAT)

    def linear(self, x, weight, bias, out=None):
        return self.node("Add", self.node("MatMul", x, self.weight(weight.T)), self.weight(bias), out=out)

    def columns(self, x, start, end):
        def index(value):
            return self.node("Constant", value=numpy_helper.from_array(np.array([value], np.int64)))

        return self.node("Slice", x, index(start), index(end), index(1))

    def save(self, name, inputs, outputs):
        def values(shapes):
            return [helper.make_tensor_value_info(key, TensorProto.FLOAT, shape) for key, shape in shapes.items()]

        graph = helper.make_graph(self.nodes, name, values(inputs), values(outputs), self.weights)
        onnx.save(helper.make_model(graph, ir_version=6, opset_imports=[helper.make_opsetid("", 11)]), HERE.parent / name, "protobuf")


def input_of(layer, name):
    here = f"/encoder/layer.{layer}"
    before = f"/encoder/layer.{layer - 1}/output" if layer else "/embeddings"
    return {
        "attention.output.dense": f"{here}/attention/self/Reshape_3_output_0",
        "intermediate.dense": f"{here}/attention/output/LayerNorm/Add_1_output_0",
        "output.dense": f"{here}/intermediate/intermediate_act_fn/Mul_1_output_0",
    }.get(name, f"{before}/LayerNorm/Add_1_output_0")


def main():
    saved = torch.load(WORK / "acts.pt")
    acts, graph = saved["weights"], Graph()
    # The first export comes before the second adapter is trained.
    untrained = acts | {"minutes.weight": torch.zeros(3, 384), "minutes.bias": torch.zeros(3)}
    minutes = torch.load(WORK / "minutes.pt")["weights"] if (WORK / "minutes.pt").exists() else untrained
    for layer in range(6):
        for name in ADAPTED:
            prefix = f"bert.encoder.layer.{layer}.{name}"
            down = torch.cat([weights[f"{prefix}.down.weight"] for weights in (acts, minutes)], 0)
            up = torch.cat([weights[f"{prefix}.up.weight"] for weights in (acts, minutes)], 1)
            low = graph.node("MatMul", input_of(layer, name), graph.weight(down.T * SCALE))
            change = graph.node("MatMul", graph.node("Mul", low, "adaptation"), graph.weight(up.T))
            output = f"/encoder/layer.{layer}/{name.replace('.', '/')}/Add_output_0"
            graph.node("Add", f"{output}/published", change, out=output)
    pooled = graph.node("ReduceMean", "last_hidden_state", axes=[1], keepdims=0, out="pooled")
    logits = graph.linear(pooled, *(acts[f"act.{part}"] / saved["temperature"] for part in ("weight", "bias")))
    graph.node("Softmax", logits, axis=1, out="acts")
    graph.linear(pooled, minutes["minutes.weight"][:2], minutes["minutes.bias"][:2], out="minutes")
    graph.save("adapter.onnx.bin", {"adaptation": [2 * RANK]}, {"pooled": [1, 384], "acts": [1, len(LETTERS)], "minutes": [1, 2]})


if __name__ == "__main__":
    main()
