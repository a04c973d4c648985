import type { Command } from 'commander';
import { listDevices } from '../audio/device';
import { NO_MICROPHONE } from '../audio/device/microphone';
import { formatOption } from './options';
import { printJson, printTable, tell } from './output';
import { launch } from './session';

async function devices({ format }: { format: string }): Promise<void> {
  const list = await listDevices(launch);
  if (list.capture === 'page') throw new Error(list.reason);
  if (list.devices.length === 0) tell(NO_MICROPHONE);
  if (format === 'json') return printJson(list.devices);
  if (list.devices.length === 0) return;
  printTable([
    ['NAME', 'RATE', 'CHANNELS', ''],
    ...list.devices.map((each) => [
      each.name,
      `${each.sampleRate} Hz`,
      String(each.channels),
      each.isDefault ? 'default' : '',
    ]),
  ]);
}

export function register(program: Command): void {
  program
    .command('devices')
    .description('list the microphones')
    .addOption(formatOption('text', 'json'))
    .action(devices);
}
