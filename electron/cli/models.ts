import type { Command } from 'commander';
import { formatBytes } from '../../models/disk';
import { removeModel } from '../../models/install';
import { listModels } from '../../models/library';
import { formatOption } from './options';
import { printJson, printTable, tell } from './output';
import { withEngine } from './session';

function list({ format }: { format: string }): void {
  if (format === 'json') return printJson(listModels());
  printTable([
    ['ID', 'KIND', 'SIZE', 'LICENCE', 'STATE'],
    ...listModels().map((model) => [
      model.id,
      model.kind,
      formatBytes(model.bytes),
      model.licence,
      model.installed ? 'installed' : '',
    ]),
  ]);
}

export function register(program: Command): void {
  const models = program.command('models').description('list, download, add and remove models');
  models.command('list').description('list the models').addOption(formatOption('text', 'json')).action(list);
  models
    .command('pull')
    .description('download a model')
    .argument('<id>')
    .action(async (id: string) => {
      await withEngine({}, (engine) => engine.pullModel(id));
      tell(`${id} is installed.`);
    });
  models
    .command('remove')
    .description('remove a model from this computer')
    .argument('<id>')
    .action(async (id: string) => {
      await removeModel(id);
      tell(`Removed ${id}.`);
    });
}
