import { settingsSchema } from '../contract/settings';
import { createEngine, type EngineOptions } from '../engine';
import { openInput, recordMeeting } from '../engine/record-meeting';
import { nodeLauncher } from '../workers/launcher';
import type * as Declared from './types';

function overridesOf({ model, language, vocabulary }: Declared.EarmarkOptions): EngineOptions['overrides'] {
  const given = Object.entries({ speechModel: model, language, vocabulary }).filter(
    ([, value]) => value !== undefined,
  );
  const parsed = settingsSchema.safeParse(Object.fromEntries(given));
  if (!parsed.success) {
    const { path, message } = parsed.error.issues[0]!;
    throw new Error(`The option ${path.join('.').replace('speechModel', 'model')} is wrong. ${message}.`);
  }
  return Object.fromEntries(given.map(([name]) => [name, parsed.data[name as keyof typeof parsed.data]]));
}

export const openEarmark: typeof Declared.openEarmark = (options = {}) => {
  const launch = nodeLauncher(__dirname);
  const overrides = { ...overridesOf(options), systemAudio: false };
  const engine = createEngine({ distFolder: __dirname, launch, home: options.home, overrides });
  return {
    transcribe: (path, { save = false, facts = true } = {}) => engine.transcribeFile(path, { save, facts }),
    async *listen({ signal, ...choice } = {}) {
      yield* recordMeeting(engine, await openInput(engine, launch, choice), { signal });
    },
    recognise: (audio, choices) => engine.recognise(audio, choices),
    speak: (text, choices = {}) => engine.speak(text, choices),
    listMeetings: () => engine.call('listMeetings', {}),
    getMeeting: (id) => engine.call('getMeeting', { id }),
    close: () => engine.close(),
  };
};
