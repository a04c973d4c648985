import type { InferenceSession } from 'onnxruntime-node';
import { createSession } from '../onnx/runtime';

/** One thread that never spins, and no arena: the speech model needs the cores and the memory. */
export function openSmallSession(model: string | Uint8Array): Promise<InferenceSession> {
  return createSession(model, {
    intraOpNumThreads: 1,
    interOpNumThreads: 1,
    enableCpuMemArena: false,
    enableMemPattern: false,
    logSeverityLevel: 3,
  });
}
