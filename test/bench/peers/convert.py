"""Converts one Whisper checkpoint for each peer: convert.py CHECKPOINT OUT_FOLDER."""

import json
import re
import shutil
import struct
import sys
from pathlib import Path

import numpy as np
from ctranslate2.converters import TransformersConverter
from safetensors.numpy import load_file
from transformers import WhisperFeatureExtractor

F32, F16, Q8_0 = 0, 1, 8
GGML_NAMES = [
    (r"^model\.", ""),
    (r"\.layers\.", ".blocks."),
    (r"^encoder\.layer_norm", "encoder.ln_post"),
    (r"^decoder\.layer_norm", "decoder.ln"),
    (r"embed_positions\.weight", "positional_embedding"),
    (r"embed_tokens", "token_embedding"),
    (r"final_layer_norm", "mlp_ln"),
    (r"_layer_norm", "_ln"),
    (r"self_attn", "attn"),
    (r"encoder_attn", "cross_attn"),
    (r"q_proj", "query"),
    (r"k_proj", "key"),
    (r"v_proj", "value"),
    (r"out_proj", "out"),
    (r"fc1", "mlp.0"),
    (r"fc2", "mlp.2"),
]


def ints(*values):
    return struct.pack(f"<{len(values)}i", *values)


def q8_blocks(weight):
    blocks = weight.reshape(-1, 32)
    scales = np.maximum(np.abs(blocks).max(axis=1, keepdims=True), 1e-12) / 127
    return np.hstack([scales.astype(np.float16).view(np.int8), np.round(blocks / scales).astype(np.int8)])


def token_bytes(checkpoint):
    unprintable = [b for b in range(256) if b <= 32 or 127 <= b <= 160 or b == 173]
    vocabulary = json.loads((checkpoint / "tokenizer.json").read_text())["model"]["vocab"]
    for piece in sorted(vocabulary, key=vocabulary.get):
        yield bytes(ord(c) if ord(c) < 256 else unprintable[ord(c) - 256] for c in piece)


def write_ggml(checkpoint, path):
    """whisper.cpp's file, with 8-bit weights like the other two."""
    config = json.loads((checkpoint / "config.json").read_text())
    width, bins = config["d_model"], config["num_mel_bins"]
    filters = WhisperFeatureExtractor(feature_size=bins).mel_filters.T.astype(np.float32)
    tokens = list(token_bytes(checkpoint))
    with open(path, "wb") as out:
        out.write(ints(0x67676D6C, config["vocab_size"]))
        for side, length in [("encoder", "max_source_positions"), ("decoder", "max_target_positions")]:
            out.write(ints(config[length], width, config[f"{side}_attention_heads"], config[f"{side}_layers"]))
        # The file type: version 2 of the quantisation, mostly Q8_0.
        out.write(ints(bins, 2007, *filters.shape) + filters.tobytes() + ints(len(tokens)))
        out.writelines(ints(len(token)) + token for token in tokens)
        for name, weight in load_file(checkpoint / "model.safetensors").items():
            for pattern, replacement in GGML_NAMES:
                name = re.sub(pattern, replacement, name)
            if re.search(r"conv.\.bias", name):
                weight = weight[:, None]
            if weight.ndim == 3:
                kind, data = F16, weight.astype(np.float16)
            elif weight.ndim == 2 and name.endswith(".weight"):
                kind, data = Q8_0, q8_blocks(weight)
            else:
                kind, data = F32, weight
            out.write(ints(weight.ndim, len(name), kind, *weight.shape[::-1]) + name.encode() + data.tobytes())


def main(checkpoint, out):
    reference = out / "transformers"
    reference.mkdir(parents=True, exist_ok=True)
    for source in [*checkpoint.glob("*.json"), checkpoint / "model.safetensors"]:
        (reference / source.name).unlink(missing_ok=True)
        (reference / source.name).symlink_to(source)
    WhisperFeatureExtractor().save_pretrained(reference)
    TransformersConverter(str(reference)).convert(str(out / "faster-whisper"), quantization="int8", force=True)
    shutil.copy(checkpoint / "tokenizer.json", out / "faster-whisper")
    write_ggml(checkpoint, out / "ggml.bin")
    (out / "done").touch()


main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
