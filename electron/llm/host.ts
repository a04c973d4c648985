import { isDeepStrictEqual } from 'node:util';
import type * as z from 'zod';
import { messageOf } from '../contract/errors';
import type { EngineEvent } from '../contract/events';
import type { LanguageModelState } from '../contract/facts';
import type { LanguageModelSettings } from '../contract/settings';
import type { WorkerLauncher } from '../workers/launcher';
import { EmbeddedModel } from './embedded';
import type { CompletionRequest, LanguageModel } from './language-model';
import { ServerModel } from './server';

/** Asks the model once. Undefined when its reply does not fit `reply`. */
export type Ask = <Reply>(request: CompletionRequest, reply: z.ZodType<Reply>) => Promise<Reply | undefined>;

/** Models that were not held to a schema wrap their JSON in thoughts and code fences. */
function parseReply<Reply>(text: string, reply: z.ZodType<Reply>): Reply | undefined {
  const json = text.replace(/^[^]*<\/think>/, '');
  const body = json.slice(json.indexOf('{'), json.lastIndexOf('}') + 1);
  // A reply cut off by the token limit still holds its whole items.
  for (const candidate of [body, `${body}]}`]) {
    try {
      return reply.parse(JSON.parse(candidate));
    } catch {
      continue;
    }
  }
  return undefined;
}

/** Keeps the language model that the settings name, and runs one job on it at a time. */
export class LanguageModelHost {
  private current: { settings: LanguageModelSettings; model?: LanguageModel; prepared: boolean } | undefined;
  private shown: LanguageModelState = { status: 'off' };
  private queue: Promise<unknown> = Promise.resolve();
  private jobs = new AbortController();

  constructor(
    private readonly launch: WorkerLauncher,
    private readonly settings: () => LanguageModelSettings,
    private readonly emit: (event: EngineEvent) => void,
  ) {}

  get state(): LanguageModelState {
    this.followSettings();
    return this.shown;
  }

  /** Tries the model afresh, also after a failure. */
  async prepare(): Promise<void> {
    if (this.state.status === 'off') return;
    this.current!.prepared = false;
    await this.run(undefined, () => Promise.resolve());
  }

  /** Resolves early when cancelled. A failure shows in the state, and rejects. */
  run(meeting: string | undefined, job: (ask: Ask) => Promise<void>): Promise<void> {
    if (this.state.status === 'off')
      return Promise.reject(new Error('No language model is turned on. Choose one in Settings.'));
    const [current, { signal }] = [this.current!, this.jobs];
    const done = this.queue.then(async () => {
      try {
        signal.throwIfAborted();
        if (!current.prepared) {
          this.show({ status: 'loading' });
          await current.model!.prepare(signal);
          current.prepared = true;
        }
        if (meeting) this.show({ status: 'working', meeting });
        await job(async (request, reply) =>
          parseReply(await this.complete(current.model!, request, signal), reply),
        );
        this.show({ status: 'ready' });
      } catch (error) {
        if (signal.aborted) return;
        this.show({ status: 'failed', message: messageOf(error) });
        throw error;
      }
    });
    this.queue = done.catch(() => {});
    return done;
  }

  /** Ends the running job and those that wait. */
  cancel(): void {
    this.jobs.abort();
    this.jobs = new AbortController();
    if (this.shown.status !== 'off') this.show({ status: 'idle' });
  }

  close(): void {
    this.jobs.abort();
    this.current?.model?.close();
  }

  private async complete(
    model: LanguageModel,
    request: CompletionRequest,
    signal: AbortSignal,
  ): Promise<string> {
    // A server that was turned off a moment ago must not be sent another word.
    this.followSettings();
    signal.throwIfAborted();
    const { timeoutSeconds } = this.settings();
    const limited = new AbortController();
    const abort = (): void => limited.abort();
    const timer = setTimeout(abort, timeoutSeconds * 1000);
    signal.addEventListener('abort', abort);
    try {
      return await model.complete(request, limited.signal);
    } catch (error) {
      if (!limited.signal.aborted) throw error;
      throw new Error(
        `The language model gave no reply in ${timeoutSeconds} seconds. Choose a smaller model, or allow more time in Settings.`,
        { cause: error },
      );
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', abort);
    }
  }

  private followSettings(): void {
    const settings = this.settings();
    if (isDeepStrictEqual(settings, this.current?.settings)) return;
    this.close();
    this.jobs = new AbortController();
    const model = {
      off: () => undefined,
      server: () => new ServerModel(settings),
      embedded: () =>
        new EmbeddedModel(this.launch, settings.model, (progress) => {
          this.emit({ type: 'download', model: settings.model, ...progress });
          this.show(
            progress.receivedBytes < progress.totalBytes
              ? { status: 'downloading', ...progress }
              : { status: 'loading' },
          );
        }),
    }[settings.backend]();
    this.current = { settings, model, prepared: false };
    this.show({ status: model ? 'idle' : 'off' });
  }

  private show(state: LanguageModelState): void {
    if (isDeepStrictEqual(state, this.shown)) return;
    this.shown = state;
    this.emit({ type: 'language-model', state });
  }
}
