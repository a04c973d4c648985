import type { Answer, Question } from '../../electron/contract/answer';
import { settingsSchema, type LanguageModelSettings } from '../../electron/contract/settings';
import { openLibrary } from '../../electron/engine/open-library';
import { storeTranscript } from '../../electron/facts/transcript';
import { openMemoryStore } from '../../electron/store/store';
import { nodeLauncher } from '../../electron/workers/launcher';
import { turnsOf, type LabelledMeeting } from '../bench/facts/meetings';
import { DIST } from './needs';

/** A library with its real workers. The caller closes it. */
export function startLibrary(store = openMemoryStore(), launch = nodeLauncher(DIST)) {
  const settings = settingsSchema.parse({});
  const library = openLibrary({ launch, store, settings: () => settings, emit() {} });

  async function add({ id: title, date = '2026-03-10', turns }: LabelledMeeting, warm = true) {
    const segments = turns.map(({ speaker, start, end, text }, at) => ({
      id: `s${at}`,
      channel: 'file' as const,
      speaker,
      start,
      end,
      text,
      words: [],
      model: null,
    }));
    const transcript = { title, segments, duration: turns.at(-1)?.end ?? 0 };
    const { id } = await storeTranscript(store, library.facts, transcript, date);
    if (warm) await library.answers.warm(id);
    return id;
  }

  async function ask(meeting: Question['meeting'], text: string, conversation?: string) {
    const pieces: string[] = [];
    let answer: Answer | undefined;
    for await (const event of library.answers.ask(
      { text, meeting, conversation },
      new AbortController().signal,
    )) {
      if (event.type === 'text') pieces.push(event.text);
      else answer = event.answer;
    }
    return { ...answer!, pieces };
  }

  return {
    ...library,
    add,
    hold: (lines: string[], title = 'Sync', date?: string) => add({ id: title, date, turns: turnsOf(lines) }),
    ask,
    useModel(languageModel: Partial<LanguageModelSettings>) {
      settings.languageModel = settingsSchema.parse({ languageModel }).languageModel;
    },
  };
}

export type TestLibrary = ReturnType<typeof startLibrary>;
