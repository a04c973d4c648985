import type { Meeting } from '../contract/meeting';
import type { EngineContext, Library, Tracker } from './context';
import type { Handlers } from './handlers';
import { Speech } from './speech';
import type { SpeechHost } from './speech-loader';
import { transcribeAgain } from './transcribe-again';

interface Options {
  host: SpeechHost;
  library: () => Library;
  onWarning: (message: string) => void;
  closing: AbortSignal;
  tracked: Tracker;
}

/** Transcribes meetings again, each with a model of its own, so that a recording keeps the one that it has. */
export function redoHandlers(
  context: EngineContext,
  { host, library, onWarning, closing, tracked }: Options,
): Pick<Handlers, 'transcribeAgain' | 'cancelTranscribeAgain'> {
  const running = new Map<string, AbortController>();
  closing.addEventListener('abort', () => running.forEach((stop) => stop.abort()));

  async function redo(id: string, speechModel: string): Promise<Meeting | null> {
    if (running.has(id)) throw new Error('This meeting is being transcribed again already.');
    const stop = new AbortController();
    const speech = new Speech(host, { ...context.settings(), speechModel }, { onState() {}, onWarning });
    stop.signal.addEventListener('abort', () => speech.close());
    running.set(id, stop);
    try {
      return await transcribeAgain({ ...context, speech }, library(), id, stop.signal);
    } catch (error) {
      if (stop.signal.aborted) return null;
      throw error;
    } finally {
      running.delete(id);
      speech.close();
    }
  }

  return {
    transcribeAgain: ({ id, model }) => tracked(redo(id, model)),
    cancelTranscribeAgain: ({ id }) => running.get(id)?.abort(),
  };
}
