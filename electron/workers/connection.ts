import { afterAwake } from './awake-timer';
import type { WorkerLauncher, WorkerProcess } from './launcher';
import type { WorkerApi, WorkerNotice, WorkerReply } from './protocol';

/** What ONNX Runtime and V8 throw. Only a new process gives the memory back. */
const OUT_OF_MEMORY = /bad_alloc|bad allocation|Failed to allocate memory|Array buffer allocation failed/;

/** The process died or hung, as opposed to answering with an error. */
export class WorkerLostError extends Error {}

export type WorkerParams<Api extends WorkerApi<Api>, Method extends keyof Api> = Parameters<Api[Method]>[0];
export type WorkerResult<Api extends WorkerApi<Api>, Method extends keyof Api> = Awaited<
  ReturnType<Api[Method]>
>;

export interface ConnectionListeners {
  onNotice?(notice: unknown): void;
  /** Not called after `close`. */
  onLost?(error: WorkerLostError): void;
}

/** Typed calls to one worker process, for as long as that process lives. */
export class WorkerConnection<Api extends WorkerApi<Api>> {
  private readonly process: WorkerProcess;
  private readonly pending = new Map<number, (reply: WorkerReply | WorkerLostError) => void>();
  private nextId = 0;
  private lost: WorkerLostError | undefined;

  constructor(
    launch: WorkerLauncher,
    private readonly name: string,
    private readonly listeners: ConnectionListeners = {},
  ) {
    this.process = launch(name);
    this.process.onExit((how) => this.lose(how));
    this.process.onMessage((received) => {
      const message = received as WorkerReply | WorkerNotice;
      if ('notice' in message) listeners.onNotice?.(message.notice);
      else if ('error' in message && OUT_OF_MEMORY.test(message.error)) this.lose('ran out of memory');
      else this.pending.get(message.id)?.(message);
    });
  }

  get alive(): boolean {
    return !this.lost;
  }

  /** A worker that does not answer within `timeoutMs` counts as hung, and is killed. */
  call<Method extends keyof Api & string>(
    method: Method,
    params: WorkerParams<Api, Method>,
    timeoutMs?: number,
  ): Promise<WorkerResult<Api, Method>> {
    if (this.lost) return Promise.reject(this.lost);
    const id = this.nextId++;
    return new Promise((resolve, reject) => {
      const cancel = timeoutMs ? afterAwake(timeoutMs, () => this.lose('stopped answering')) : undefined;
      this.pending.set(id, (reply) => {
        cancel?.();
        this.pending.delete(id);
        if (reply instanceof WorkerLostError) reject(reply);
        else if ('error' in reply) reject(new Error(reply.error));
        else resolve(reply.result as WorkerResult<Api, Method>);
      });
      this.process.send({ id, method, params });
    });
  }

  close(): void {
    this.end('was closed');
  }

  private lose(how: string): void {
    if (this.lost) return;
    const error = this.end(how);
    this.listeners.onLost?.(error);
  }

  private end(how: string): WorkerLostError {
    this.lost ??= new WorkerLostError(`The ${this.name} worker ${how}.`);
    this.process.kill();
    for (const settle of this.pending.values()) settle(this.lost);
    return this.lost;
  }
}
