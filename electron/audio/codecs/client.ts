import { WorkerConnection, type WorkerParams, type WorkerResult } from '../../workers/connection';
import type { WorkerLauncher } from '../../workers/launcher';
import type { CompressedFormat } from '../file/format';
import type { FilePart } from '../file/mono';
import { UnreadableAudio } from '../file/reader';
import type { AudioWorkerApi } from './worker';

/** One read is a few seconds of audio. A decoder that takes this long is stuck on damage. */
const READ_TIMEOUT_MS = 120_000;

/** The process that holds the codecs. It starts on demand, and ends `idleMs` after its last use. */
export class AudioWorker {
  private connection: WorkerConnection<AudioWorkerApi> | undefined;
  private users = 0;
  private idle: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly launch: WorkerLauncher,
    private readonly idleMs = 0,
  ) {}

  async call<Method extends keyof AudioWorkerApi>(
    method: Method,
    params: WorkerParams<AudioWorkerApi, Method>,
  ): Promise<WorkerResult<AudioWorkerApi, Method>> {
    const connection = this.hold();
    try {
      return await connection.call(method, params);
    } finally {
      this.letGo();
    }
  }

  async *decode(path: string, format: CompressedFormat): AsyncIterable<FilePart> {
    const connection = this.hold();
    let stream: number | undefined;
    try {
      stream = await connection.call('open', { path, format }, READ_TIMEOUT_MS);
      for (;;) {
        const reply = await connection.call('read', { stream }, READ_TIMEOUT_MS);
        if ('unreadable' in reply) throw new UnreadableAudio(reply.unreadable);
        if (reply.parts.length === 0) return;
        yield* reply.parts;
      }
    } finally {
      if (stream !== undefined) await connection.call('close', { stream }, READ_TIMEOUT_MS).catch(() => {});
      this.letGo();
    }
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.idle);
    this.connection?.close();
  }

  private hold(): WorkerConnection<AudioWorkerApi> {
    if (this.closed) throw new Error('The audio worker was closed.');
    clearTimeout(this.idle);
    if (!this.connection?.alive) this.connection = new WorkerConnection(this.launch, 'audio');
    this.users++;
    return this.connection;
  }

  private letGo(): void {
    if (--this.users > 0 || this.closed) return;
    this.idle = setTimeout(() => this.connection?.close(), this.idleMs);
  }
}
