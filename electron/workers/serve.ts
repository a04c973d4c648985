import { messageOf } from '../contract/errors';
import type { WorkerApi, WorkerNotice, WorkerReply, WorkerRequest } from './protocol';

/** What Electron gives a utility process in place of `process.send`. */
interface ParentPort {
  postMessage(message: unknown): void;
  on(event: 'message', listener: (event: { data: WorkerRequest }) => void): void;
}

const { parentPort } = process as { parentPort?: ParentPort };

function post(message: WorkerReply | WorkerNotice): void {
  if (parentPort) parentPort.postMessage(message);
  else process.send?.(message);
}

/** Sends the parent something that it did not ask for. */
export function notifyParent(notice: unknown): void {
  post({ notice });
}

/** Answers the parent's calls with `api`, until the parent goes away. */
export function serveWorker<Api extends WorkerApi<Api>>(api: Api): void {
  const answer = async ({ id, method, params }: WorkerRequest): Promise<void> => {
    try {
      post({ id, result: await api[method as keyof Api](params as never) });
    } catch (error) {
      post({ id, error: messageOf(error) });
    }
  };
  // Ctrl-C reaches the whole process group, and the parent still needs its workers to finish the meeting.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
  if (parentPort) {
    parentPort.on('message', (event) => void answer(event.data));
  } else {
    process.on('message', (request: WorkerRequest) => void answer(request));
    // An orderly exit would wait for native threads, and PortAudio's never end while a device is open.
    process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  }
}
