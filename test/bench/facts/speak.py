"""Speaks meetings with Piper. Reads {"wav path": [{speaker, text}]}, and writes each turn's times beside the audio."""
import json
import sys
import wave
from pathlib import Path

from huggingface_hub import hf_hub_download
from piper import PiperVoice, SynthesisConfig

RATE = 22050
PAUSE_SECONDS = 0.7


def load(name):
    stem = f"en/en_US/{name}/medium/en_US-{name}-medium.onnx"
    return PiperVoice.load(hf_hub_download("rhasspy/piper-voices", stem), hf_hub_download("rhasspy/piper-voices", f"{stem}.json"))


voices = [load("ljspeech"), load("john")]
for path, turns in json.load(sys.stdin).items():
    speakers = list(dict.fromkeys(turn["speaker"] for turn in turns))
    times = []
    with wave.open(path, "wb") as wav:
        wav.setparams((1, 2, RATE, 0, "NONE", ""))
        for turn in turns:
            start = wav.tell() / RATE
            voice = voices[speakers.index(turn["speaker"]) % len(voices)]
            for chunk in voice.synthesize(turn["text"], SynthesisConfig(length_scale=0.9)):
                wav.writeframes(chunk.audio_int16_bytes)
            times.append({"start": start, "end": wav.tell() / RATE})
            wav.writeframes(bytes(2 * int(RATE * PAUSE_SECONDS)))
    Path(f"{path}.times.json").write_text(json.dumps(times))
