import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { modelEntry } from '../../models/cache';
import { installModel } from '../../models/install';
import { untilAborted } from '../contract/abort';
import type { DownloadProgress } from '../contract/models';
import type { WorkerLauncher } from '../workers/launcher';
import { SupervisedWorker } from '../workers/supervisor';
import type { ChatRequest, CompletionRequest, LanguageModel } from './language-model';
import type { LlamaWorkerApi } from './llama';

const LOAD_TIMEOUT_MS = 300_000;
/** An unused model gives its memory back. */
const IDLE_MS = 10 * 60_000;

/** A GGUF model in a worker of its own, which is ended to cancel a review. A reply stops by not being pulled. */
export class EmbeddedModel implements LanguageModel {
  private worker: SupervisedWorker<LlamaWorkerApi> | undefined;
  private path = '';
  /** A graphics driver is the likeliest cause of a crash. */
  private trustsGpu = true;
  private replies = 0;
  private calls = 0;
  private idle: NodeJS.Timeout | undefined;

  constructor(
    private readonly launch: WorkerLauncher,
    private readonly model: string,
    private readonly onProgress: (progress: DownloadProgress) => void,
  ) {}

  async prepare(signal: AbortSignal): Promise<void> {
    this.path = await this.locate(signal);
    await this.withWorker(signal, (worker) => worker.start());
  }

  async complete(request: CompletionRequest, signal: AbortSignal): Promise<string> {
    return (await this.withWorker(signal, (worker) => worker.call('complete', request))).text;
  }

  async *chat(request: ChatRequest, signal: AbortSignal): AsyncGenerator<string> {
    const reply = ++this.replies;
    // An interrupted question must cost neither the loaded model nor its prompt cache.
    const step = <Result>(
      work: (worker: SupervisedWorker<LlamaWorkerApi>) => Promise<Result>,
    ): Promise<Result> => {
      signal.throwIfAborted();
      return untilAborted(this.withWorker(new AbortController().signal, work), signal);
    };
    await step((worker) => worker.call('begin', { reply, request }));
    for (let text; (text = await step((worker) => worker.call('next', { reply }))) !== null;) yield text;
  }

  close(): void {
    clearTimeout(this.idle);
    this.worker?.close();
    this.worker = undefined;
  }

  private async locate(signal: AbortSignal): Promise<string> {
    if (/[\\/]|\.gguf$/i.test(this.model)) {
      if (existsSync(this.model)) return this.model;
      throw new Error(`There is no file ${this.model}. Choose another language model in Settings.`);
    }
    const { family, files, name } = modelEntry(this.model);
    if (family !== 'gguf') throw new Error(`${name} is not a language model. Choose another in Settings.`);
    return join(await installModel(this.model, { signal, onProgress: this.onProgress }), files[0]!.path);
  }

  private async withWorker<Result>(
    signal: AbortSignal,
    work: (worker: SupervisedWorker<LlamaWorkerApi>) => Promise<Result>,
  ): Promise<Result> {
    signal.throwIfAborted();
    clearTimeout(this.idle);
    this.calls++;
    const close = (): void => this.close();
    this.worker ??= new SupervisedWorker<LlamaWorkerApi>(this.launch, 'llm', {
      prepare: (worker) => worker.call('load', { path: this.path, gpu: this.trustsGpu }, LOAD_TIMEOUT_MS),
      onLost: () => (this.trustsGpu = false),
    });
    signal.addEventListener('abort', close);
    try {
      return await work(this.worker);
    } finally {
      signal.removeEventListener('abort', close);
      if (--this.calls === 0) this.idle = setTimeout(close, IDLE_MS).unref();
    }
  }
}
