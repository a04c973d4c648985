import { Option, type Command } from 'commander';
import type { Answers } from '../answer/service';
import type { Answer, AnswerEvidence } from '../contract/answer';
import type { EngineEvent } from '../contract/events';
import { TEXT_LIMITS } from '../contract/limits';
import { clockTime, oneLine } from '../formats/export';
import { homeFolder } from '../store/home';
import { loadSettings } from '../store/settings-file';
import { openMemoryStore, openStore } from '../store/store';
import { formatOption, parseDate } from './options';
import { print, printJson, showDownload, tell } from './output';
import { launch, showProblems } from './session';

interface AskOptions {
  meeting?: string;
  transcript?: string;
  all?: boolean;
  date?: string;
  llm: boolean;
  speak?: boolean;
  format: 'text' | 'json';
}

function emit(event: EngineEvent): void {
  if (event.type === 'download') showDownload(event.model, event);
  else showProblems(event);
}

/** Runs `work` on the meeting that the options name. A transcript is read into a store that leaves nothing behind. */
async function withMeeting<Result>(
  options: AskOptions,
  work: (answers: Answers, meeting: string | null) => Promise<Result>,
): Promise<Result> {
  const { openLibrary } = await import('../engine/open-library');
  const { readTranscript } = await import('../formats/import');
  const { storeTranscript } = await import('../facts/transcript');
  const transcript = options.transcript === undefined ? undefined : await readTranscript(options.transcript);
  const { settings } = loadSettings(homeFolder());
  const chosen = settings.languageModel;
  // The model is there to answer, and would otherwise review the whole transcript first.
  settings.languageModel = { ...chosen, backend: 'off' };
  const library = openLibrary({
    launch,
    store: transcript ? openMemoryStore() : openStore(),
    settings: () => settings,
    emit,
  });
  try {
    const stored =
      transcript && (await storeTranscript(library.store, library.facts, transcript, options.date));
    if (options.llm) settings.languageModel = chosen;
    // A question does not wait for a download, but a command does. A failure comes again as the answer's warning.
    if (settings.languageModel.backend === 'embedded')
      await library.facts.languageModel.prepare().catch(() => {});
    return await work(library.answers, stored?.id ?? options.meeting ?? null);
  } finally {
    library.close();
  }
}

function quoteLine({ title, time, speaker, quote }: AnswerEvidence, withTitle: boolean): string {
  return `  ${oneLine(`${withTitle ? `${title} ` : ''}[${clockTime(time)}] ${speaker ? `${speaker}: ` : ''}“${quote}”`)}\n`;
}

function printAnswer(answer: Answer, { format, all = false }: AskOptions): void {
  if (format === 'json') printJson(answer);
  else print(`\n${answer.evidence.map((quote) => quoteLine(quote, all)).join('')}`);
  if (answer.warning) tell(answer.warning);
}

async function ask(text: string, options: AskOptions, command: Command): Promise<void> {
  if (options.meeting === undefined && options.transcript === undefined && !options.all)
    command.error('error: name what to ask with --meeting, --transcript or --all');
  if (text.trim() === '') command.error('error: the question is empty');
  if (text.length > TEXT_LIMITS.question)
    command.error(`error: a question can have ${TEXT_LIMITS.question} characters at most`);
  await withMeeting(options, async (answers, meeting) => {
    if (meeting !== null) await answers.warm(meeting);
    const write = async (say?: (text: string) => Promise<void>): Promise<void> => {
      for await (const event of answers.ask({ text, meeting }, new AbortController().signal)) {
        if (event.type === 'done') return printAnswer(event.answer, options);
        await say?.(event.text);
        if (options.format === 'text') print(event.text.replace(/\p{Cc}/gu, ' '));
      }
    };
    await (options.speak ? (await import('./speak')).speakAlong(write) : write());
  });
}

export function register(program: Command): void {
  program
    .command('ask')
    .description('answer a question from what was said, with the quotes')
    .argument('<question>')
    .addOption(new Option('--meeting <id>', 'a stored meeting').conflicts(['transcript', 'all']))
    .addOption(
      new Option('--transcript <file>', 'a transcript, as "earmark facts" reads it').conflicts('all'),
    )
    .addOption(new Option('--all', 'every stored meeting'))
    .option('--date <YYYY-MM-DD>', "the transcript's day (default: its own, or today)", parseDate)
    .option('--no-llm', 'leave out the language model chosen in Settings')
    .option('--speak', 'say the answer aloud too')
    .addOption(formatOption('text', 'json'))
    .action(ask);
}
