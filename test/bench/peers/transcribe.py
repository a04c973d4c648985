"""One peer as a whole process: transcribe.py PEER FOLDER THREADS FILE... prints {text, seconds} for each file."""

import json
import sys
import time

import soundfile


def faster_whisper(folder, threads, batched=False):
    from faster_whisper import BatchedInferencePipeline, WhisperModel

    model = WhisperModel(f"{folder}/faster-whisper", device="cpu", compute_type="int8", cpu_threads=threads)
    engine = BatchedInferencePipeline(model) if batched else model
    options = dict(language="en", beam_size=1, best_of=1, temperature=0, word_timestamps=True)
    return lambda audio: "".join(segment.text for segment in engine.transcribe(audio, **options)[0])


def whisper_cpp(folder, threads):
    from pywhispercpp.model import Model

    model = Model(f"{folder}/ggml.bin", n_threads=threads, language="en", token_timestamps=True, temperature_inc=0.0)
    return lambda audio: " ".join(segment.text for segment in model.transcribe(audio))


def reference(folder, threads):
    import torch
    from transformers import WhisperForConditionalGeneration, WhisperProcessor

    torch.set_num_threads(threads)
    processor = WhisperProcessor.from_pretrained(f"{folder}/transformers")
    model = WhisperForConditionalGeneration.from_pretrained(f"{folder}/transformers")

    def transcribe(audio):
        features = processor(audio, sampling_rate=16000, return_tensors="pt").input_features
        tokens = model.generate(features, language="en", task="transcribe")
        return processor.batch_decode(tokens, skip_special_tokens=True)[0]

    return transcribe


PEERS = {
    "faster-whisper": faster_whisper,
    "faster-whisper, batched": lambda folder, threads: faster_whisper(folder, threads, batched=True),
    "whisper.cpp": whisper_cpp,
    "transformers": reference,
}

peer, folder, threads, *paths = sys.argv[1:]
run = PEERS[peer](folder, int(threads))
for path in paths:
    samples, _ = soundfile.read(path, dtype="float32")
    started = time.perf_counter()
    text = run(samples)
    print(json.dumps({"text": text, "seconds": time.perf_counter() - started}), flush=True)
