import { nodeLauncher, type WorkerLauncher, type WorkerProcess } from '../../electron/workers/launcher';
import type { WorkerRequest } from '../../electron/workers/protocol';
import { DIST } from './needs';

export interface SpeechCall {
  request: WorkerRequest;
  worker: WorkerProcess;
  /** Answers in the worker's place. */
  reply: (reply: { result: unknown } | { error: string }) => void;
  forward: (params?: unknown) => void;
}

/** Launches real workers, and shows each call to a speech worker to `intercept`, which may do it harm. */
export function faultyLauncher(intercept: (call: SpeechCall) => void) {
  const alive = new Set<WorkerProcess>();
  const launch: WorkerLauncher = (name) => {
    const worker = nodeLauncher(DIST)(name);
    if (name !== 'speech') return worker;
    alive.add(worker);
    worker.onExit(() => alive.delete(worker));
    let listener: (message: unknown) => void;
    return {
      ...worker,
      onMessage: (next) => worker.onMessage((listener = next)),
      send(message) {
        const request = message as WorkerRequest;
        intercept({
          request,
          worker,
          reply: (reply) => setImmediate(() => listener({ id: request.id, ...reply })),
          forward: (params = request.params) => worker.send({ ...request, params }),
        });
      },
    };
  };
  return { launch, alive };
}

export function isFinal({ request }: SpeechCall) {
  return request.method === 'transcribe' && (request.params as { final: boolean }[])[0]!.final;
}
