import { setTimeout as sleep } from 'node:timers/promises';
import {
  WorkerConnection,
  WorkerLostError,
  type ConnectionListeners,
  type WorkerParams,
  type WorkerResult,
} from './connection';
import type { WorkerLauncher } from './launcher';
import type { WorkerApi } from './protocol';

const ATTEMPTS = 3;
const FIRST_BACKOFF_MS = 100;
const MAX_BACKOFF_MS = 5000;

export interface SupervisorOptions<Api extends WorkerApi<Api>> extends ConnectionListeners {
  /** Brings a new process to the state that calls expect, for example by loading a model. */
  prepare?(worker: WorkerConnection<Api>): Promise<void>;
}

/** A worker that starts on first use. When it dies or hangs it is started again, and its calls are repeated. */
export class SupervisedWorker<Api extends WorkerApi<Api>> {
  private starting: Promise<WorkerConnection<Api>> | undefined;
  private connection: WorkerConnection<Api> | undefined;
  private lossesInARow = 0;
  private closed = false;

  constructor(
    private readonly launch: WorkerLauncher,
    private readonly name: string,
    private readonly options: SupervisorOptions<Api> = {},
  ) {}

  /** Resolves when a process is running and prepared. */
  async start(): Promise<void> {
    await this.retrying(() => Promise.resolve());
  }

  call<Method extends keyof Api & string>(
    method: Method,
    params: WorkerParams<Api, Method>,
    timeoutMs?: number,
  ): Promise<WorkerResult<Api, Method>> {
    return this.retrying(async (worker): Promise<WorkerResult<Api, Method>> => {
      const result = await worker.call(method, params, timeoutMs);
      this.lossesInARow = 0;
      return result;
    });
  }

  close(): void {
    this.closed = true;
    this.connection?.close();
  }

  private async retrying<Result>(work: (worker: WorkerConnection<Api>) => Promise<Result>): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await work(await (this.starting ??= this.spawn()));
      } catch (error) {
        if (!(error instanceof WorkerLostError) || this.closed || attempt === ATTEMPTS) throw error;
      }
    }
  }

  private async spawn(): Promise<WorkerConnection<Api>> {
    if (this.lossesInARow > 0) {
      await sleep(Math.min(FIRST_BACKOFF_MS * 2 ** (this.lossesInARow - 1), MAX_BACKOFF_MS));
    }
    if (this.closed) throw new WorkerLostError(`The ${this.name} worker was closed.`);
    const connection = new WorkerConnection<Api>(this.launch, this.name, {
      onNotice: (notice) => this.options.onNotice?.(notice),
      onLost: (error) => {
        this.starting = undefined;
        this.lossesInARow++;
        this.options.onLost?.(error);
      },
    });
    this.connection = connection;
    try {
      await this.options.prepare?.(connection);
    } catch (error) {
      if (connection.alive) this.starting = undefined;
      connection.close();
      throw error;
    }
    return connection;
  }
}
