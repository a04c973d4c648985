import type { Command } from 'commander';
import { formatBytes } from '../../models/disk';
import { messageOf } from '../contract/errors';
import type { ModelInfo } from '../contract/models';
import type { Engine } from '../engine';
import { computeOption, formatOption, overridesOf, type SpeechOptions } from './options';
import { fail, print, printJson, printTable, tell } from './output';
import { withEngine } from './session';

type Options = SpeechOptions & { format: string };

const MOST_LANGUAGES_NAMED = 4;

function row(model: ModelInfo): string[] {
  const { languages = [], speed, estimatedSpeed, setAside } = model;
  const state = [
    model.installed && 'installed',
    model.recommended && 'recommended',
    setAside && `set aside. ${setAside}`,
  ];
  return [
    model.id,
    model.kind,
    formatBytes(model.bytes),
    languages.length > MOST_LANGUAGES_NAMED ? String(languages.length) : languages.join(' '),
    speed ? `${speed}x` : estimatedSpeed ? `about ${estimatedSpeed}x` : '',
    model.licence,
    state.filter(Boolean).join(', '),
  ];
}

async function list(engine: Engine, { format }: Options): Promise<void> {
  const models = await engine.call('listModels', {});
  if (format === 'json') printJson(models);
  else printTable([['ID', 'KIND', 'SIZE', 'LANGUAGES', 'SPEED', 'LICENCE', 'STATE'], ...models.map(row)]);
}

/** A model that fails does not stop the others. */
async function test(engine: Engine, ids: string[], { format }: Options): Promise<void> {
  for (const id of ids) {
    try {
      const { text, speed } = await engine.call('measureModel', { id });
      if (format === 'json') printJson({ id, text, speed });
      else printTable([[id, `${speed}x real time`, text]]);
    } catch (error) {
      fail(messageOf(error));
    }
  }
}

export function register(program: Command): void {
  const models = program.command('models').description('list, download, add, test and remove models');
  models
    .command('list')
    .description('list the models, with their speed on this computer')
    .addOption(formatOption('text', 'json'))
    .action((options: Options) => withEngine({}, (engine) => list(engine, options)));
  models
    .command('pull')
    .description('download a model')
    .argument('<id>')
    .action(async (id: string) => {
      await withEngine({}, (engine) => engine.call('pullModel', { id }));
      tell(`${id} is installed.`);
    });
  models
    .command('add')
    .description('install a Whisper or Parakeet model from the hub or a folder, and print its id')
    .argument('<repo-or-folder>')
    .option('--id <id>', "the model's id; by default, the repository's or folder's name")
    .addOption(formatOption('text', 'json'))
    .action(async (source: string, { id, format }: Options & { id?: string }) => {
      const model = await withEngine({}, (engine) => engine.call('addModel', { source, id }));
      if (format === 'json') printJson(model);
      else print(`${model.id}\n`);
    });
  models
    .command('test')
    .description('have speech models transcribe a test clip, and measure their speed')
    .argument('<id...>')
    .addOption(computeOption())
    .addOption(formatOption('text', 'json'))
    .action((ids: string[], options: Options) =>
      withEngine(overridesOf(options), (engine) => test(engine, ids, options)),
    );
  models
    .command('remove')
    .description('remove a model from this computer')
    .argument('<id>')
    .action(async (id: string) => {
      await withEngine({}, (engine) => engine.call('removeModel', { id }));
      tell(`Removed ${id}.`);
    });
}
