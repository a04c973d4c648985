"""Prints, for each file, when its last letter ends by wav2vec 2.0: a judge that shares nothing with Earmark."""

import json
import sys

import soundfile
import torch
from transformers import Wav2Vec2ForCTC

TAIL_SAMPLES = 4 * 16000
FRAME_SAMPLES = 320
FIRST_LETTER = 5

model = Wav2Vec2ForCTC.from_pretrained("facebook/wav2vec2-base-960h")
ends = {}
for path in sys.argv[1:]:
    audio, _ = soundfile.read(path, dtype="float32")
    tail = torch.tensor(audio[-TAIL_SAMPLES:])
    with torch.no_grad():
        best = model(((tail - tail.mean()) / tail.std())[None]).logits[0].argmax(-1)
    last = int((best >= FIRST_LETTER).nonzero()[-1])
    ends[path] = (len(audio) - len(tail) + (last + 1) * FRAME_SAMPLES) / 16000
print(json.dumps(ends))
