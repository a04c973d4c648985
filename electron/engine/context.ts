import type { InferenceSession } from 'onnxruntime-node';
import type { Answers } from '../answer/service';
import type { AudioWorker } from '../audio/codecs/client';
import type { EngineEvent } from '../contract/events';
import type { Settings } from '../contract/settings';
import type { FactsService } from '../facts/service';
import type { SearchService } from '../search/service';
import type { Embedder } from '../speakers/embedder';
import type { Store } from '../store/store';
import type { Asides } from './conversation/asides';
import type { Speech } from './speech';

/** A store, and the services that write to it and read it. */
export interface Library {
  store: Store;
  facts: FactsService;
  search: SearchService;
  answers: Answers;
  close(): void;
}

/** Makes the engine wait for the work before it closes the store. */
export type Tracker = <Result>(work: Promise<Result>) => Promise<Result>;

/** What the engine's parts share. */
export interface EngineContext {
  speech: Speech;
  embedder: Embedder;
  audio: AudioWorker;
  silero(): Promise<InferenceSession>;
  settings(): Settings;
  emit(event: EngineEvent): void;
  asides(): Asides;
}
