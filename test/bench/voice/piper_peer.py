"""Times piper-tts, warm: milliseconds to the first audio and to the last, for each run."""
import json, sys, time
from piper import PiperVoice

voice = PiperVoice.load(sys.argv[1])
runs = []
for _ in range(int(sys.argv[3]) + 1):
    start = time.perf_counter()
    marks = [1000 * (time.perf_counter() - start) for _ in voice.synthesize(sys.argv[2])]
    runs.append({"firstMs": marks[0], "totalMs": marks[-1]})
print(json.dumps(runs[1:]))
