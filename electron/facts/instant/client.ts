import { installModel } from '../../../models/install';
import { messageOf } from '../../contract/errors';
import type { EngineEvent } from '../../contract/events';
import type { WorkerLauncher } from '../../workers/launcher';
import { SupervisedWorker } from '../../workers/supervisor';
import type { FactChanges } from './ledger';
import type { FactsWorkerApi, ReadRequest } from './worker-api';

const MODEL = 'minilm';
const CALL_TIMEOUT_MS = 60_000;
/** One turn may be a whole transcript. This is about ten times what reading takes. */
const MS_A_CHARACTER = 3;
/** Stop waits for the facts, so a download that has gone quiet is given up. */
const STALL_MS = 20_000;

export type SentenceModel = { folder: string } | { folder: null; reason: string };

/** The facts worker and its model, as the engine's process sees them. */
export class InstantClient {
  private readonly worker: SupervisedWorker<FactsWorkerApi>;
  private model: Promise<SentenceModel> | undefined;
  private download: AbortController | undefined;
  closed = false;

  constructor(
    launch: WorkerLauncher,
    private readonly emit: (event: EngineEvent) => void,
  ) {
    this.worker = new SupervisedWorker(launch, 'facts');
  }

  /** Downloads and loads the model. It never rejects, and after a failure the next call tries again. */
  prepare(): Promise<SentenceModel> {
    return (this.model ??= this.load().catch((error: unknown) => {
      this.model = undefined;
      return { folder: null, reason: messageOf(error) };
    }));
  }

  read(request: ReadRequest): Promise<FactChanges | null> {
    const characters = request.turns.reduce((sum, { text }) => sum + text.length, 0);
    return this.worker.call('read', request, CALL_TIMEOUT_MS + characters * MS_A_CHARACTER);
  }

  forget(pass: number): void {
    this.worker.call('forget', { pass }).catch(() => {});
  }

  async embed(texts: string[]): Promise<Float32Array[]> {
    const model = await this.prepare();
    if (model.folder === null) throw new Error(model.reason);
    return this.worker.call('embed', { modelFolder: model.folder, texts }, CALL_TIMEOUT_MS);
  }

  close(): void {
    this.closed = true;
    this.download?.abort();
    this.worker.close();
  }

  private async load(): Promise<SentenceModel> {
    const download = (this.download = new AbortController());
    const stall = setTimeout(() => download.abort(), STALL_MS);
    const folder = await installModel(MODEL, {
      signal: download.signal,
      onProgress: (progress) => {
        stall.refresh();
        this.emit({ type: 'download', model: MODEL, ...progress });
      },
    })
      .catch((error: unknown) => {
        throw download.signal.aborted
          ? new Error('Its download stalled. Check the network connection.')
          : error;
      })
      .finally(() => clearTimeout(stall));
    await this.worker.call('load', { modelFolder: folder }, CALL_TIMEOUT_MS);
    return { folder };
  }
}
