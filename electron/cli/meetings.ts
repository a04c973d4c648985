import type { Command } from 'commander';
import type { MeetingSummary } from '../contract/meeting';
import type { Engine } from '../engine';
import { clockTime, EXPORT_FORMATS, exportMeeting, type ExportFormat } from '../formats/export';
import { openStore, type Store } from '../store/store';
import { addSpeechOptions, formatOption, overridesOf, type SpeechOptions } from './options';
import { print, printJson, printTable, tell } from './output';
import { registerSearch } from './search';
import { showProblems, withEngine } from './session';

interface Options {
  format: ExportFormat;
}

function withStore<Result>(work: (store: Store) => Result): Result {
  const store = openStore();
  try {
    return work(store);
  } finally {
    store.close();
  }
}

function printMeetings(meetings: MeetingSummary[], { format }: Options, whenNone: string): void {
  if (format === 'json') return printJson(meetings);
  if (meetings.length === 0) return tell(whenNone);
  const row = ({ id, startedAt, duration, state, title }: MeetingSummary): string[] => {
    // Swedish dates are ISO dates, here in the local zone.
    const started = new Date(startedAt).toLocaleString('sv').slice(0, 16);
    return [id, started, clockTime(duration), state, title];
  };
  printTable([['ID', 'STARTED', 'LENGTH', 'STATE', 'TITLE'], ...meetings.map(row)]);
}

function show(id: string, { format }: Options): void {
  print(
    exportMeeting(
      withStore((store) => store.getMeeting(id)),
      format,
    ),
  );
}

async function recover(engine: Engine, id: string | undefined): Promise<MeetingSummary[]> {
  if (id === undefined) return engine.recover();
  await engine.call('finishMeeting', { id });
  return (await engine.call('listMeetings', {})).filter((meeting) => meeting.id === id);
}

export function register(program: Command): void {
  const meetings = program
    .command('meetings')
    .description('list, show, search, export, recover and delete meetings');
  meetings
    .command('list')
    .description('list the meetings, newest first')
    .addOption(formatOption('text', 'json'))
    .action((options: Options) =>
      printMeetings(
        withStore((store) => store.listMeetings()),
        options,
        'There are no meetings yet.',
      ),
    );
  meetings
    .command('show')
    .alias('export')
    .description("print a meeting's transcript and facts")
    .argument('<id>')
    .addOption(formatOption(...EXPORT_FORMATS))
    .action(show);
  registerSearch(meetings);
  addSpeechOptions(
    meetings
      .command('recover')
      .description('finish the interrupted meetings, or one meeting and its failed parts')
      .argument('[id]')
      .addOption(formatOption('text', 'json')),
  ).action((id: string | undefined, options: Options & SpeechOptions) =>
    withEngine(overridesOf(options), async (engine) => {
      engine.subscribe(showProblems);
      printMeetings(await recover(engine, id), options, 'No meeting was interrupted.');
    }),
  );
  meetings
    .command('delete')
    .description('remove a meeting and its audio for good')
    .argument('<id>')
    .addOption(formatOption('text', 'json'))
    .action((id: string, { format }: Options) => {
      withStore((store) => store.deleteMeeting(id));
      if (format === 'json') printJson({ id, deleted: true });
      else tell(`Deleted meeting ${id}.`);
    });
}
