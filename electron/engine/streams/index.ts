import { modelEntries } from '../../../models/cache';
import { Refusal } from '../../contract/errors';
import type { EngineEvent } from '../../contract/events';
import type { Meeting } from '../../contract/meeting';
import type { Settings } from '../../contract/settings';
import { checked, hearingSchema, recognitionSchema, voicingSchema } from '../../contract/stream-schemas';
import type {
  Hearing,
  Passage,
  RecognitionEvent,
  RecognitionInput,
  RecognitionOptions,
  Source,
  SpeechEvent,
  SpeechOptions,
} from '../../contract/streams';
import type { EngineContext, Library, Tracker } from '../context';
import { VoiceHost } from '../conversation/voice-host';
import { Speech } from '../speech';
import type { SpeechHost } from '../speech-loader';
import { transcribeFile, type FileOptions } from '../stored-audio';
import { following } from './cancellation';
import { Pool } from './pool';
import { Recognition } from './recognition';
import { speakPassages } from './speaking';
import { openUnsavedLibrary, type UnsavedLibrary } from './unsaved-library';

/** Beside the models that the settings choose. Each is a process of its own. */
const LOADED = { speechModels: 1, voices: 3 };

export interface TranscribeOptions
  extends Hearing, Pick<FileOptions, 'facts' | 'speakers' | 'name' | 'signal'> {
  save: boolean;
  /** Takes the events of this file. Those of a file that is not saved then go nowhere else. */
  onEvent?: (event: EngineEvent) => void;
}

/** Work for another program. It comes after a recording's, and ends when its `signal` aborts. */
export interface StreamsDoor {
  /** Calls that overlap share their batches. */
  transcribeFile(path: string, options: TranscribeOptions): Promise<Meeting>;
  /**
   * Live recognition that stores nothing. The input is taken as fast as the model and the reader of the events keep
   * up. Its end drains everything; leaving the loop drops what is left.
   */
  recognise(input: Source<RecognitionInput>, options: RecognitionOptions): AsyncIterable<RecognitionEvent>;
  /** The sound of a text, or of passages as they come. It is made as it is taken, and is not played. */
  speak(text: string | Source<string | Passage>, options?: SpeechOptions): AsyncIterable<SpeechEvent>;
}

interface Options {
  host: SpeechHost;
  library: () => Library;
  isRecording: () => boolean;
  closing: AbortSignal;
  tracked: Tracker;
}

export function createStreams(
  context: EngineContext,
  { host, library, isRecording, closing, tracked }: Options,
): { door: StreamsDoor; close(): void } {
  const voices = new Pool(LOADED.voices, () => new VoiceHost(host));
  const models = new Pool(
    LOADED.speechModels,
    (speechModel) =>
      new Speech(host, { ...context.settings(), speechModel }, { onState() {}, onWarning() {} }),
  );
  closing.addEventListener('abort', () => [voices, models].forEach((pool) => pool.close()));
  let opened: UnsavedLibrary | undefined;
  const unsaved = (): UnsavedLibrary =>
    (opened ??= openUnsavedLibrary({
      launch: host.launch,
      settings: () => context.settings(),
      emit: (event) => context.emit(event),
    }));

  function speechFor(model: string | undefined, until: AbortSignal): Speech {
    const chosen = context.settings().speechModel;
    if (model === undefined || model === chosen) return context.speech;
    if (!modelEntries().some(({ id, kind }) => id === model && kind === 'speech')) {
      const message = `There is no speech model "${model}". Run "earmark models list" to see the models.`;
      throw new Refusal(message, 'model_not_found', 'model');
    }
    // A second model would not queue behind the recording, but compete with it.
    if (isRecording())
      throw new Refusal(
        `Earmark is busy recording, and until that ends runs only ${chosen}.`,
        'busy',
        'model',
      );
    return models.lease(model, until);
  }

  /** The engine as one caller sees it, until `until` aborts. */
  function contextFor(
    { model, language, vocabulary }: Hearing,
    until: AbortSignal,
    mode?: Settings['mode'],
  ): EngineContext {
    until.throwIfAborted();
    const code = language?.toLowerCase().split(/[-_]/)[0];
    const own: Partial<Settings> = {
      ...(code && { language: code === 'auto' ? null : code }),
      ...(vocabulary && { vocabulary }),
      ...(mode && { mode }),
    };
    return {
      ...context,
      speech: speechFor(model, until),
      settings: () => ({ ...context.settings(), ...own }),
    };
  }

  /** A voice shares the processor with a recording's finals, unless those wait for a model to load. */
  const giveWay = (): unknown => context.speech.capabilities && context.speech.scheduler.afterFinals();

  const door: StreamsDoor = {
    async transcribeFile(path, { save, onEvent, ...options }) {
      const stop = following(closing, options.signal);
      const emit = (event: EngineEvent): void => {
        onEvent?.(event);
        if (save || !onEvent) context.emit(event);
      };
      let id: string | undefined;
      const onStart: FileOptions['onStart'] = (summary) => {
        id = summary.id;
        if (!save) unsaved().listeners.set(id, emit);
      };
      try {
        const own = { ...contextFor(checked(hearingSchema, options), stop.signal), emit };
        const target = save ? library() : unsaved();
        const meeting = await tracked(
          transcribeFile(own, target, path, { ...options, signal: stop.signal, onStart }),
        );
        if (!save) opened?.forget(meeting.id);
        return meeting;
      } finally {
        if (id) opened?.listeners.delete(id);
        stop.abort();
      }
    },
    async *recognise(input, { signal, ...given }) {
      const options = checked(recognitionSchema, given);
      const stop = following(closing, signal);
      try {
        const own = contextFor(options, stop.signal, options.mode);
        const recognition = new Recognition(own, options.facts ? unsaved() : undefined, options, stop);
        const running = tracked(recognition.run(input));
        running.catch(() => {});
        yield* recognition.events;
        await running;
      } finally {
        stop.abort();
      }
    },
    async *speak(text, { signal, ...given } = {}) {
      const chosen = context.settings().voice;
      const { voice: id = chosen.id, speed = chosen.speed, language, rate } = checked(voicingSchema, given);
      const stop = following(closing, signal);
      try {
        const voicing = { id, speed, language, rate, preset: chosen.preset, giveWay, signal: stop.signal };
        yield* speakPassages(
          voices.lease(id, stop.signal),
          typeof text === 'string' ? [text] : text,
          voicing,
        );
      } finally {
        stop.abort();
      }
    },
  };
  return {
    door,
    close() {
      opened?.close();
      opened = undefined;
    },
  };
}
