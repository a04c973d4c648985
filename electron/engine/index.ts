import { AudioWorker } from '../audio/codecs/client';
import { listDevices, deviceSource } from '../audio/device';
import type { AudioSource } from '../audio/source';
import type { EngineClient } from '../contract/commands';
import type { AppState, EngineEvent, Recording } from '../contract/events';
import { factCommandSchemas } from '../contract/fact-commands';
import type { MeetingSummary } from '../contract/meeting';
import type { Settings } from '../contract/settings';
import type { FactHandlers } from '../facts/service';
import { Embedder } from '../speakers/embedder';
import { homeFolder } from '../store/home';
import { loadSettings } from '../store/settings-file';
import { openStore } from '../store/store';
import { openSilero } from '../vad/silero';
import type { WorkerLauncher } from '../workers/launcher';
import type { EngineContext, Library, Tracker } from './context';
import { createConversation, type Conversation } from './conversation';
import { dispatch, type Handlers } from './handlers';
import { checkMicrophone } from './microphone-check';
import { createLibraryService, type LibraryDoor } from './library-service';
import { createModelService } from './model-handlers';
import { openLibrary } from './open-library';
import { Recorder } from './recorder';
import { createRecordingService } from './recording-handlers';
import { redoHandlers } from './redo-handlers';
import { settingsHandlers } from './settings-handlers';
import { createRecovery } from './recovery';
import { speakerHandlers } from './speaker-handlers';
import { Speech } from './speech';
import { createStreams, type StreamsDoor } from './streams';

/** The codecs stay loaded between a player's reads. */
const AUDIO_IDLE_MS = 60_000;

export interface EngineOptions {
  distFolder: string;
  launch: WorkerLauncher;
  /** The data folder. Default: `EARMARK_HOME`, or the platform's. */
  home?: string;
  /** These win over the stored settings, for this engine only. */
  overrides?: Partial<Omit<Settings, 'vad'>> & {
    vad?: Partial<Settings['vad']>;
  };
}

export interface Engine extends EngineClient, LibraryDoor, StreamsDoor {
  /** `call` for a message from outside the process: checks it first. */
  dispatch(name: string, params: unknown): Promise<unknown>;
  /** Records a live meeting until `stopRecording`, or until the source ends. `system` wins over the setting. */
  listen(source: AudioSource, capture: Recording['capture'], system?: AudioSource): Promise<Recording>;
  pullModel(id: string): Promise<void>;
  /** Finishes the interrupted meetings, and gives those that it finished. */
  recover(): Promise<MeetingSummary[]>;
  /** Finishes the recording, if there is one, and ends all workers. */
  close(): Promise<void>;
}

export function createEngine({ distFolder, launch, home = homeFolder(), overrides }: EngineOptions): Engine {
  const listeners = new Set<(event: EngineEvent) => void>();
  const emit = (event: EngineEvent): void => listeners.forEach((listener) => listener(event));
  const stored = loadSettings(home);
  let settings: Settings = {
    ...stored.settings,
    ...overrides,
    vad: { ...stored.settings.vad, ...overrides?.vad },
  };
  const closing = new AbortController();

  const state = (): AppState => ({
    recording: recorder.recording,
    speech: speech.state,
    nextSpeech: speech.nextState,
    settings,
  });
  const onState = (): void => {
    conversation.refresh();
    emit({ type: 'state', state: state() });
  };
  const onWarning = (message: string): void => {
    const meeting = recorder.recording?.meeting;
    emit(meeting ? { type: 'warning', meeting, message } : { type: 'notice', message });
  };
  const models = createModelService({
    distFolder,
    launch,
    emit,
    settings: () => settings,
    inUse: (id) => recorder.busy && speech.state.model === id,
    closing: closing.signal,
  });
  const { host } = models;
  const speech = new Speech(host, settings, { onState, onWarning });
  let silero: ReturnType<typeof openSilero> | undefined;
  const context: EngineContext = {
    speech,
    audio: new AudioWorker(launch, AUDIO_IDLE_MS),
    embedder: new Embedder(launch),
    silero: () => (silero ??= openSilero(distFolder)),
    settings: () => settings,
    emit,
    asides: () => conversation,
  };

  // Opened on first use, so that transcribing a file without saving it never touches the data folder.
  let opened: Library | undefined;
  listeners.add((event) => opened?.search.notice(event));
  const library = (): Library => {
    closing.signal.throwIfAborted();
    return (opened ??= openLibrary({ launch, store: openStore(home), settings: () => settings, emit }));
  };
  const recorder = new Recorder(context, home, library, onState);
  const conversation: Conversation = createConversation(
    context,
    host,
    library,
    () => recorder.recording?.phase === 'recording',
  );
  const recordings = createRecordingService(recorder, launch, () => settings);
  const pending = new Set<Promise<unknown>>();
  const tracked: Tracker = (work) => {
    pending.add(work);
    return work.finally(() => pending.delete(work));
  };
  const subscribe = (listener: (event: EngineEvent) => void): unknown => listeners.add(listener);
  const shelf = createLibraryService(context, {
    home,
    launch,
    library,
    opened: () => opened,
    subscribe,
    tracked,
  });
  const recovery = createRecovery(context, {
    home,
    recorder,
    library,
    async closeLibrary() {
      await shelf.release();
      opened?.close();
      opened = undefined;
    },
    tracked,
    closing: closing.signal,
  });
  const streams = createStreams(context, {
    host,
    library,
    isRecording: () => recorder.busy,
    closing: closing.signal,
    tracked,
  });

  const factHandlers = Object.fromEntries(
    Object.keys(factCommandSchemas).map((name) => [
      name,
      (params: never) => library().facts.handlers[name as keyof FactHandlers](params),
    ]),
  ) as FactHandlers;
  const handlers: Handlers = {
    ...factHandlers,
    ...models.handlers,
    ...recordings.handlers,
    ...speakerHandlers(context, library, models.handlers.pullModel, tracked),
    ...conversation.handlers,
    searchWords: (params) => library().search.handlers.searchWords(params),
    searchMeaning: (params) => library().search.handlers.searchMeaning(params),
    prepareSearch: (params) => library().search.handlers.prepareSearch(params),
    ...shelf.handlers,
    getState: state,
    ...settingsHandlers({
      home,
      launch,
      settings: () => settings,
      apply(next) {
        const before = settings;
        settings = next;
        recordings.onSettings(before);
        stored.warning = undefined;
        speech.choose(next);
        onState();
      },
    }),
    listDevices: () => listDevices(launch),
    checkMicrophone: () => checkMicrophone(deviceSource(launch, settings.device), emit),
    prepareSpeech: () => speech.prepare(),
    listMeetings: () => library().store.listMeetings(),
    getMeeting: ({ id }) => library().store.getMeeting(id),
    ...recovery.handlers,
    ...redoHandlers(context, { host, library, onWarning, closing: closing.signal, tracked }),
  };

  return {
    ...shelf.door,
    ...streams.door,
    call: async (name, params) => handlers[name](params),
    dispatch: (name, params) => dispatch(handlers, name, params),
    subscribe(listener) {
      listeners.add(listener);
      if (stored.warning) queueMicrotask(() => listener({ type: 'notice', message: stored.warning! }));
      return () => listeners.delete(listener);
    },
    listen: recordings.listen,
    pullModel: async (id) => handlers.pullModel({ id }),
    recover: recovery.recover,
    async close() {
      conversation.close();
      await recorder.stop();
      await shelf.close();
      closing.abort(new Error('Earmark is closing.'));
      speech.close();
      context.embedder.close();
      context.audio.close();
      await Promise.allSettled(pending);
      streams.close();
      opened?.close();
      opened = undefined;
    },
  };
}
