import { isDeepStrictEqual } from 'node:util';
import type * as z from 'zod';
import { untilAborted } from '../contract/abort';
import { messageOf } from '../contract/errors';
import type { EngineEvent } from '../contract/events';
import type { LanguageModelState } from '../contract/facts';
import type { LanguageModelSettings } from '../contract/settings';
import { readKey } from '../keys/key-store';
import type { WorkerLauncher } from '../workers/launcher';
import { EmbeddedModel } from './embedded';
import type { ChatRequest, CompletionRequest, LanguageModel } from './language-model';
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

function tooSlow(seconds: number, cause: unknown): Error {
  return new Error(
    `The language model gave no reply in ${seconds} seconds. Choose a smaller model, or allow more time in Settings.`,
    { cause },
  );
}

interface Current {
  settings: LanguageModelSettings;
  model?: LanguageModel;
  prepared?: Promise<void>;
}

/** Keeps the language model that the settings name, and runs one job on it at a time. Questions do not queue. */
export class LanguageModelHost {
  private current: Current | undefined;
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
    this.current!.prepared = undefined;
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
        await this.prepared(current, signal);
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

  /** Loads the built-in model ahead of a question. It never rejects: a failure shows in the state. */
  async warm(): Promise<void> {
    if (this.state.status !== 'idle' || this.current!.settings.backend !== 'embedded') return;
    await this.prepared(this.current!, this.jobs.signal).catch(() => {});
  }

  /** Streams a reply. The time limit holds for each piece, and does not run while nobody pulls. */
  async *chat(request: ChatRequest, signal: AbortSignal): AsyncGenerator<string> {
    this.followSettings();
    const [current, jobs] = [this.current!, this.jobs.signal];
    const { timeoutSeconds } = current.settings;
    const ended = new AbortController();
    const end = (): void => ended.abort(signal.reason ?? new Error('The language model was stopped.'));
    for (const cause of [signal, jobs]) cause.addEventListener('abort', end);
    const inTime = <Result>(work: Promise<Result>): Promise<Result> => {
      const timer = setTimeout(() => ended.abort(tooSlow(timeoutSeconds, undefined)), timeoutSeconds * 1000);
      return untilAborted(work, ended.signal).finally(() => clearTimeout(timer));
    };
    try {
      if (signal.aborted || !current.model) end();
      ended.signal.throwIfAborted();
      await inTime(this.prepared(current, jobs));
      // A server that was turned off a moment ago must not be sent another word.
      this.followSettings();
      const pieces = current.model!.chat(request, ended.signal)[Symbol.asyncIterator]();
      for (let piece; !(piece = await inTime(pieces.next())).done;) if (piece.value) yield piece.value;
      if (this.shown.status === 'failed') this.show({ status: 'ready' });
    } finally {
      for (const cause of [signal, jobs]) cause.removeEventListener('abort', end);
      end();
    }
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

  /** Jobs and questions share one load. After a failure the next of them tries again. */
  private prepared(current: Current, signal: AbortSignal): Promise<void> {
    if (current.prepared) return current.prepared;
    this.show({ status: 'loading' });
    return (current.prepared = current.model!.prepare(signal).then(
      () => {
        if (!signal.aborted) this.show({ status: 'ready' });
      },
      (error: unknown) => {
        current.prepared = undefined;
        if (!signal.aborted) this.show({ status: 'failed', message: messageOf(error) });
        throw error;
      },
    ));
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
      throw limited.signal.aborted ? tooSlow(timeoutSeconds, error) : error;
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
      server: () =>
        new ServerModel(settings, () =>
          readKey(this.launch, 'language', settings.serverUrl, settings.savedKey),
        ),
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
    this.current = { settings, model };
    this.show({ status: model ? 'idle' : 'off' });
  }

  private show(state: LanguageModelState): void {
    if (isDeepStrictEqual(state, this.shown)) return;
    this.shown = state;
    this.emit({ type: 'language-model', state });
  }
}
