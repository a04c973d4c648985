import { InferenceSession } from 'onnxruntime-node';

/** The one place where a session opens. `model` is a file's path, or its bytes. */
export function createSession(
  model: string | Uint8Array,
  options?: InferenceSession.SessionOptions,
): Promise<InferenceSession> {
  // ONNX Runtime reports to Microsoft unless it finds this when a process opens its first session.
  process.env.ORT_DISABLE_TELEMETRY = '1';
  return InferenceSession.create(model as string, options);
}
