"""Times onnx-asr for speed.ts. Each line in is a file of raw 32-bit samples, and each line out the milliseconds."""

import sys
import time

import numpy as np
import onnx_asr
import onnxruntime

folder, threads = sys.argv[1:]
options = onnxruntime.SessionOptions()
options.intra_op_num_threads = int(threads)
model = onnx_asr.load_model(
    "nemo-conformer-tdt", folder, quantization="int8", sess_options=options, providers=["CPUExecutionProvider"]
)
for line in sys.stdin:
    samples = np.fromfile(line.strip(), np.float32)
    started = time.perf_counter()
    model.recognize(samples)
    print((time.perf_counter() - started) * 1000, flush=True)
