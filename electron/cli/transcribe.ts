import type { Command } from 'commander';
import { messageOf } from '../contract/errors';
import { TEXT_FORMATS, type TextFormat } from '../contract/library';
import type { Meeting } from '../contract/meeting';
import type { Engine } from '../engine';
import { exportMeeting, oneLine } from '../formats/export';
import { compress } from './library';
import { addSpeechOptions, formatOption, overridesOf, type SpeechOptions } from './options';
import { fail, print, printJson, tell } from './output';
import { showProblems, withEngine } from './session';

/** The engine batches the utterances of the files that are open together. */
const FILES_AT_ONCE = 16;

interface Options extends SpeechOptions {
  facts: boolean;
  save?: boolean;
  format: TextFormat;
}

function report(file: string, meeting: Meeting, { format, save }: Options, headed: boolean): void {
  if (headed && format === 'text') print(`==> ${oneLine(file)} <==\n`);
  if (format === 'json') printJson({ ...meeting, file });
  else print(exportMeeting(meeting, format) + (headed && (format === 'text' || format === 'md') ? '\n' : ''));
  if (save) tell(`Saved ${file} as meeting ${meeting.id}.`);
  const [failed] = meeting.failedSpans;
  if (failed) fail(`Parts of ${file} could not be transcribed: ${failed.reason}`);
  else if (meeting.segments.length === 0) tell(`No speech was heard in ${file}.`);
}

/** A file that fails does not stop the others. */
async function transcribeAll(engine: Engine, files: string[], options: Options): Promise<void> {
  const start = (file: string): Promise<Meeting | string> =>
    engine.transcribeFile(file, { save: options.save ?? false, facts: options.facts }).catch(messageOf);
  const running = files.slice(0, FILES_AT_ONCE).map(start);
  const ids: string[] = [];
  let lastFailure;
  for (const [index, file] of files.entries()) {
    const result = await running.shift()!;
    const next = files[index + FILES_AT_ONCE];
    if (next !== undefined) running.push(start(next));
    if (typeof result !== 'string') ids.push(result.id);
    if (typeof result !== 'string') report(file, result, options, files.length > 1);
    // A model that cannot load fails every file in the same words.
    else if (result !== lastFailure) fail((lastFailure = result));
  }
  if (options.save && ids.length > 0) await compress(engine, ids);
}

export function register(program: Command): void {
  const command = program
    .command('transcribe')
    .description('transcribe audio or video files, as fast as possible')
    .argument('<file...>')
    .addOption(formatOption(...TEXT_FORMATS))
    .option('--no-facts', 'extract no facts')
    .option('--save', 'keep each file as a meeting');
  addSpeechOptions(command).action((files: string[], options: Options) =>
    withEngine(overridesOf(options), (engine) => {
      engine.subscribe(showProblems);
      return transcribeAll(engine, files, options);
    }),
  );
}
