import { writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import type { Command } from 'commander';
import { diskFault, formatBytes } from '../../models/disk';
import { messageOf } from '../contract/errors';
import { EXPORT_FORMATS, libraryCommandSchemas, type ExportFormat } from '../contract/library';
import { TEXT_LIMITS } from '../contract/limits';
import type { MeetingSummary } from '../contract/meeting';
import type { Engine } from '../engine';
import { STOP_SIGNALS } from './interrupt';
import { addSpeechOptions, formatOption, overridesOf, type SpeechOptions, parseDate } from './options';
import { fail, print, printJson, showProgressOf, showStatus, tell } from './output';
import { launch, showProblems, withEngine, withStore } from './session';

interface ImportOptions extends SpeechOptions {
  date?: string;
  format: 'text' | 'json';
}

async function importFiles(engine: Engine, files: string[], { date, format }: ImportOptions): Promise<void> {
  let isCancelled = false;
  const cancel = async (): Promise<void> => {
    isCancelled = true;
    fail('The import was cancelled. The files before this one are saved.');
    for (const { id } of await engine.call('listImports', {})) await engine.call('cancelImport', { id });
  };
  for (const signal of STOP_SIGNALS) process.once(signal, () => void (isCancelled || cancel()));
  engine.subscribe(showProblems);
  engine.subscribe((event) => {
    const job = event.type === 'imports' && event.imports[0];
    if (job && job.done !== null) showProgressOf(`Importing ${job.name}`, job.done);
  });
  const imported: MeetingSummary[] = [];
  for (const file of files) {
    const summary = isCancelled ? null : await engine.importFile(file, { date });
    if (!summary) process.exitCode = 1;
    else {
      imported.push(summary);
      if (format === 'text') print(`${summary.id}\n`);
      tell(`Saved ${file} as meeting ${summary.id}.`);
      const [failed] = (await engine.call('getMeeting', summary)).failedSpans;
      if (failed) fail(`Parts of ${file} could not be transcribed: ${failed.reason}`);
    }
  }
  if (format === 'json') printJson(imported);
  if (!isCancelled)
    await compress(
      engine,
      imported.map(({ id }) => id),
    );
}

/** An interruption here loses nothing: the journal stays until its copy is whole. */
export async function compress(engine: Engine, ids?: string[]): Promise<void> {
  for (const signal of STOP_SIGNALS) process.removeAllListeners(signal).on(signal, () => process.exit());
  showStatus('Compressing the audio… Press Ctrl-C to leave that for later.');
  await engine.tidy(ids);
}

async function exportTo(
  id: string,
  options: { format: ExportFormat; out?: string },
  command: Command,
): Promise<void> {
  const { out } = options;
  const named = EXPORT_FORMATS.find((known) => extname(out ?? '').toLowerCase() === `.${known}`);
  const format = command.getOptionValueSource('format') === 'default' && named ? named : options.format;
  if (!out && process.stdout.isTTY && (format === 'pdf' || format === 'docx')) {
    command.error(`A ${format.toUpperCase()} file is not text. Name a file with --out.`);
  }
  const { exportable, exportFile } = await import('../engine/exports');
  const { bytes, warning } = await exportFile(
    launch,
    withStore((store) => exportable(store, id)),
    format,
  );
  try {
    if (out) writeFileSync(out, bytes);
    else print(bytes);
  } catch (error) {
    throw new Error(
      `${out} ${diskFault(error) ?? `cannot be written (${messageOf(error)})`}. Name another file.`,
    );
  }
  if (warning) tell(warning);
}

/** The commands that bring meetings in, take them out, and keep them in order. */
export function registerLibrary(meetings: Command): void {
  addSpeechOptions(
    meetings
      .command('import')
      .description('add recordings and transcripts to the meetings, and print their ids')
      .argument('<file...>')
      .option('--date <YYYY-MM-DD>', "the day of the meeting (default: the file's own)", parseDate)
      .addOption(formatOption('text', 'json')),
  ).action((files: string[], options: ImportOptions) =>
    withEngine(overridesOf(options), (engine) => importFiles(engine, files, options)),
  );
  for (const [name, description] of [
    ['show', "print a meeting's transcript, notes and facts"],
    ['export', 'the same, usually with --out'],
  ] as const) {
    meetings
      .command(name)
      .description(description)
      .argument('<id>')
      .addOption(formatOption(...EXPORT_FORMATS))
      .option('--out <file>', 'write to this file, by default in the format that its name ends with')
      .action(exportTo);
  }
  meetings
    .command('rename')
    .description('give a meeting another title')
    .argument('<id>')
    .argument('<title>')
    .addOption(formatOption('text', 'json'))
    .action(async (id: string, given: string, { format }: { format: string }, command: Command) => {
      const { data: title } = libraryCommandSchemas.renameMeeting.shape.title.safeParse(given);
      if (!title) return command.error(`Give a title of 1 to ${TEXT_LIMITS.title} characters.`);
      const summary = await withEngine({}, (engine) => engine.call('renameMeeting', { id, title }));
      if (format === 'json') printJson(summary);
      else tell(`Renamed meeting ${id}.`);
    });
  meetings
    .command('tidy')
    .description('compress finished audio, and remove what is past the time set in Settings')
    .addOption(formatOption('text', 'json'))
    .action(({ format }: { format: string }) =>
      withEngine({}, async (engine) => {
        engine.subscribe((event) => event.type === 'notice' && (process.exitCode = 1));
        await compress(engine);
        const { bytes } = await engine.call('getAudioUse', { keepAudioDays: null });
        if (format === 'json') printJson({ audioBytes: bytes });
        else tell(`The audio of finished meetings takes ${formatBytes(bytes)}.`);
      }),
    );
}
