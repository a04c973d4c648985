import { join } from 'node:path';
import { isInstalled, modelEntry, modelFolder } from '../../models/cache';
import { SPEAKER_MODEL } from '../contract/speakers';
import type { WorkerLauncher } from '../workers/launcher';
import { SupervisedWorker } from '../workers/supervisor';
import type { SpeakerWorkerApi } from './worker';

const CALL_TIMEOUT_MS = 30_000;
const IDLE_MS = 120_000;

/** The speaker worker, as the engine's process sees it. It starts on first use, and ends when it is left idle. */
export class Embedder {
  private worker: SupervisedWorker<SpeakerWorkerApi> | undefined;
  private idle: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(private readonly launch: WorkerLauncher) {}

  /** Nothing here downloads the model, so nothing waits for it. */
  get available(): boolean {
    return !this.closed && isInstalled(SPEAKER_MODEL);
  }

  async embed(clips: Float32Array[]): Promise<Float32Array[]> {
    if (this.closed) throw new Error('Earmark is closing.');
    if (clips.length === 0) return [];
    const model = join(modelFolder(SPEAKER_MODEL), modelEntry(SPEAKER_MODEL).files[0]!.path);
    clearTimeout(this.idle);
    this.idle = setTimeout(() => this.rest(), IDLE_MS).unref();
    this.worker ??= new SupervisedWorker(this.launch, 'speakers');
    try {
      return await this.worker.call('embed', { model, clips }, CALL_TIMEOUT_MS);
    } catch (error) {
      // The model may be mended or downloaded again before the next meeting.
      this.rest();
      throw error;
    }
  }

  close(): void {
    this.closed = true;
    this.rest();
  }

  private rest(): void {
    clearTimeout(this.idle);
    this.worker?.close();
    this.worker = undefined;
  }
}
