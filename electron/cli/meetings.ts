import type { Command } from 'commander';
import type { MeetingSummary } from '../contract/meeting';
import type { Engine } from '../engine';
import { clockTime } from '../formats/export';
import { openStore } from '../store/store';
import { registerLibrary } from './library';
import { addSpeechOptions, formatOption, overridesOf, type SpeechOptions } from './options';
import { printJson, printTable, tell } from './output';
import { registerSearch } from './search';
import { showProblems, withEngine, withStore } from './session';

interface Options {
  format: 'text' | 'json';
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

async function recover(engine: Engine, id: string | undefined): Promise<MeetingSummary[]> {
  if (id === undefined) return engine.recover();
  await engine.call('finishMeeting', { id });
  return (await engine.call('listMeetings', {})).filter((meeting) => meeting.id === id);
}

async function restore(engine: Engine, options: Options): Promise<void> {
  const { setAside, meetings } = await engine.call('restoreLibrary', {});
  if (setAside) tell(`The database was set aside as ${setAside}. Delete it when you no longer need it.`);
  await engine.recover();
  const restored = (await engine.call('listMeetings', {})).filter(({ id }) => meetings.includes(id));
  printMeetings(restored, options, 'No meeting had to be restored.');
}

export function register(program: Command): void {
  const meetings = program
    .command('meetings')
    .description('list, search, import, export, recover, restore and delete meetings');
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
  registerSearch(meetings);
  registerLibrary(meetings);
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
  addSpeechOptions(
    meetings
      .command('restore')
      .description("set a damaged database aside, and rebuild it from the meetings' own folders")
      .addOption(formatOption('text', 'json')),
  ).action((options: Options & SpeechOptions) =>
    withEngine(overridesOf(options), (engine) => {
      engine.subscribe(showProblems);
      return restore(engine, options);
    }),
  );
  meetings
    .command('delete')
    .description('remove a meeting and its audio for good')
    .argument('<id>')
    .addOption(formatOption('text', 'json'))
    .action(async (id: string, { format }: Options) => {
      const store = openStore();
      await store.deleteMeeting(id).finally(() => store.close());
      if (format === 'json') printJson({ id, deleted: true });
      else tell(`Deleted meeting ${id}.`);
    });
}
