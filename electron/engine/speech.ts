import { isDeepStrictEqual } from 'node:util';
import { PROVIDER_NAMES } from '../../models/onnx/gpu';
import type { Placed } from '../asr/compute';
import type { Capabilities, RecognitionRequest } from '../asr/recogniser';
import { ModelUnavailableError, Scheduler, type Heard } from '../asr/scheduler';
import { messageOf } from '../contract/errors';
import { SERVER_MODEL, type ModelState } from '../contract/models';
import type { Settings } from '../contract/settings';
import { loadSpeech, type SpeechHost } from './speech-loader';

type Choice = Pick<Settings, 'speechModel' | 'compute' | 'speechServer'>;

interface Slot {
  choice: Choice;
  state: ModelState;
  stop: AbortController;
  loading: Promise<void>;
  placed?: Placed;
}

export interface SpeechListeners {
  onState(): void;
  onWarning(message: string): void;
}

const same = (a: Choice, b: Choice): boolean =>
  a.speechModel === b.speechModel &&
  (a.speechModel === SERVER_MODEL
    ? isDeepStrictEqual(a.speechServer, b.speechServer)
    : a.compute === b.compute);

/** The speech model in use. Another loads beside it, and takes over between two requests. */
export class Speech {
  readonly scheduler = new Scheduler(this);
  private current: Slot | undefined;
  private next: Slot | undefined;
  private working: Promise<unknown> = Promise.resolve();
  private closed = false;

  constructor(
    private readonly host: SpeechHost,
    private choice: Choice,
    private readonly listeners: SpeechListeners,
  ) {}

  get state(): ModelState {
    return (this.current ?? this.next)?.state ?? { model: this.choice.speechModel, status: 'idle' };
  }

  get nextState(): ModelState | null {
    return (this.current && this.next?.state) ?? null;
  }

  get capabilities(): Capabilities | undefined {
    return this.current?.placed?.recogniser.capabilities;
  }

  /** Starts the switch, unless no model has been needed yet. */
  choose(choice: Choice): void {
    if (same(choice, this.choice)) return;
    this.choice = choice;
    if (this.current ?? this.next) this.prepare().catch(() => {});
  }

  /** Resolves when the chosen model is in use. After a failure, a new call tries again. */
  async prepare(): Promise<void> {
    if (this.closed) throw new ModelUnavailableError('Earmark is closing.');
    if (this.next && (!same(this.next.choice, this.choice) || this.next.state.status === 'failed')) {
      this.next.stop.abort();
      this.next = undefined;
      this.listeners.onState();
    }
    if (this.current && same(this.current.choice, this.choice)) return;
    const slot = this.next ?? this.load(this.choice);
    try {
      await slot.loading;
    } catch (error) {
      // Another choice came first, and it is the one to wait for.
      if (slot.stop.signal.aborted) return this.prepare();
      throw new ModelUnavailableError(messageOf(error));
    }
  }

  /** Resolves when any model is in use. */
  async ready(): Promise<void> {
    if (!this.current) await this.prepare();
  }

  async transcribe(requests: RecognitionRequest[]): Promise<Heard[]> {
    await this.ready();
    const slot = this.current!;
    const { recogniser, compute } = slot.placed!;
    const work = recogniser.transcribe(requests);
    this.working = work.catch(() => {});
    try {
      return (await work).map((transcript) => ({ ...transcript, model: slot.choice.speechModel }));
    } catch (error) {
      if (this.closed) throw new ModelUnavailableError('Earmark is closing.');
      if (error instanceof ModelUnavailableError) this.giveUp(slot, error.message);
      if (compute.provider === 'cpu') throw error;
      await this.fallBackToCpu(slot, `${PROVIDER_NAMES[compute.provider]} failed: ${messageOf(error)}`);
      return this.transcribe(requests);
    }
  }

  close(): void {
    this.closed = true;
    for (const slot of [this.current, this.next]) slot?.stop.abort();
    this.current = this.next = undefined;
  }

  private load(choice: Choice): Slot {
    const model = choice.speechModel;
    const slot: Slot = {
      choice,
      state: { model, status: 'loading' },
      stop: new AbortController(),
      loading: Promise.resolve(),
    };
    this.next = slot;
    this.listeners.onState();
    slot.loading = this.place(slot, choice).then(
      (placed) => this.takeOver(slot, placed),
      (error: unknown) => {
        this.setState(slot, { model, status: 'failed', message: messageOf(error) });
        if (this.current && this.next === slot) {
          this.listeners.onWarning(
            `${messageOf(error)} Earmark goes on with ${this.current.choice.speechModel}.`,
          );
        }
        throw error;
      },
    );
    return slot;
  }

  private place(slot: Slot, choice: Choice): Promise<Placed> {
    const model = choice.speechModel;
    return loadSpeech(this.host, {
      speechModel: model,
      compute: choice.compute,
      speechServer: choice.speechServer,
      signal: slot.stop.signal,
      onProgress: (progress) => this.setState(slot, { model, status: 'downloading', ...progress }),
      onLoading: () => this.setState(slot, { model, status: 'loading' }),
      onLost: () => slot.placed && this.setState(slot, { model, status: 'restarting' }),
      onReady: () =>
        slot.placed && this.setState(slot, { model, status: 'ready', compute: slot.placed.compute }),
    });
  }

  private takeOver(slot: Slot, placed: Placed): void {
    slot.stop.signal.throwIfAborted();
    const old = this.current;
    void this.working.then(() => old?.stop.abort());
    [this.current, this.next, slot.placed] = [slot, undefined, placed];
    this.setState(slot, { model: slot.choice.speechModel, status: 'ready', compute: placed.compute });
    if (slot.choice.compute === 'gpu' && placed.compute.provider === 'cpu') {
      this.listeners.onWarning(`Speech runs on the CPU. ${placed.compute.reason}`);
    }
  }

  private async fallBackToCpu(slot: Slot, reason: string): Promise<void> {
    if (slot !== this.current) return;
    this.listeners.onWarning(`Speech moves to the CPU, and nothing is lost. ${reason}`);
    await slot.placed?.recogniser.release();
    try {
      const { recogniser } = await this.place(slot, { ...slot.choice, compute: 'cpu' });
      slot.placed = { recogniser, compute: { provider: 'cpu', reason } };
      this.setState(slot, { model: slot.choice.speechModel, status: 'ready', compute: slot.placed.compute });
    } catch (error) {
      this.giveUp(slot, messageOf(error));
      throw new ModelUnavailableError(messageOf(error));
    }
  }

  /** Leaves no model in use, so the next request loads the chosen one anew. */
  private giveUp(slot: Slot, message: string): void {
    if (slot !== this.current) return;
    slot.stop.abort();
    this.current = undefined;
    this.next ??= slot;
    this.setState(slot, { model: slot.choice.speechModel, status: 'failed', message });
  }

  private setState(slot: Slot, state: ModelState): void {
    slot.state = state;
    if (slot === this.current || slot === this.next) this.listeners.onState();
  }
}
