import type { Command } from 'commander';
import { settingsSchema } from '../contract/settings';
import { factsAsText } from '../formats/export';
import { loadSettings } from '../store/settings-file';
import { homeFolder } from '../store/home';
import { formatOption, parseDate } from './options';
import { fail, print, printJson, showDownload, tell } from './output';
import { launch, showProblems } from './session';

interface FactsOptions {
  date?: string;
  format: 'text' | 'json';
  llm?: boolean;
}

async function printFacts(path: string, { date, format, llm }: FactsOptions): Promise<void> {
  const { readTranscript } = await import('../formats/import');
  const { extractFacts } = await import('../facts/transcript');
  const settings = llm ? loadSettings(homeFolder()).settings : settingsSchema.parse({});
  const meeting = await extractFacts(await readTranscript(path), {
    date,
    review: llm,
    launch,
    settings: () => settings,
    emit(event) {
      if (event.type === 'download') showDownload(event.model, event);
      else if (event.type === 'error') fail(event.message);
      else showProblems(event);
    },
  });
  if (format === 'json') printJson(meeting);
  else if (meeting.facts.length > 0) print(factsAsText(meeting));
  else tell('No facts were found.');
}

export function register(program: Command): void {
  program
    .command('facts')
    .description('find the facts in a transcript')
    .argument('<transcript>', 'Meeting JSON, {"turns": […]}, SRT, VTT or plain text; - for standard input')
    .option(
      '--date <YYYY-MM-DD>',
      "the day of the meeting (default: the transcript's own, or today)",
      parseDate,
    )
    .option('--llm', 'have the language model chosen in Settings read it too')
    .addOption(formatOption('text', 'json'))
    .action(printFacts);
}
