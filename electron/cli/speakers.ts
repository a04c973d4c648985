import type { Command } from 'commander';
import { speakerNameSchema, speakersOf, type SpeakerSummary } from '../contract/speakers';
import type { Engine } from '../engine';
import { clockTime } from '../formats/export';
import { formatOption } from './options';
import { printJson, printTable, tell } from './output';
import { showProblems, withEngine } from './session';

interface Options {
  format: 'text' | 'json';
}

function show(
  { format }: Options,
  whenNone: string,
  work: (engine: Engine) => Promise<SpeakerSummary[]>,
): Promise<void> {
  return withEngine({}, async (engine) => {
    engine.subscribe(showProblems);
    const speakers = await work(engine);
    if (format === 'json') return printJson(speakers);
    if (speakers.length === 0) return tell(whenNone);
    const rows = speakers.map(({ name, lines, seconds }) => [name, String(lines), clockTime(seconds)]);
    printTable([['SPEAKER', 'LINES', 'SPOKE'], ...rows]);
  });
}

export function register(program: Command): void {
  const speakers = program
    .command('speakers')
    .description('list, find, rename and merge the speakers of a meeting');
  const command = (name: string, description: string): Command =>
    speakers
      .command(name)
      .description(description)
      .argument('<id>', 'the meeting')
      .addOption(formatOption('text', 'json'));

  command('list', 'list who spoke, and for how long').action((id: string, options: Options) =>
    show(
      options,
      `The lines have no speakers. "earmark speakers find ${id}" tells the voices apart.`,
      async (engine) => speakersOf((await engine.call('getMeeting', { id })).segments),
    ),
  );
  command('find', 'tell the voices apart; downloads the speaker model, which later meetings then use').action(
    (meeting: string, options: Options) =>
      show(options, 'No second voice was found, so the lines have no speakers.', (engine) =>
        engine.call('findSpeakers', { meeting }),
      ),
  );
  const rename = command(
    'rename',
    'rename a speaker in lines and facts; the name of another speaker merges the two',
  )
    .alias('merge')
    .argument('<from>')
    .argument('<to>')
    .action((meeting: string, from: string, name: string, options: Options) => {
      const { data: to, error } = speakerNameSchema.safeParse(name);
      if (error) rename.error(`error: ${error.issues[0]!.message}.`);
      return show(options, '', (engine) => engine.call('renameSpeaker', { meeting, from, to: to! }));
    });
}
