import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { Argument, type Command } from 'commander';
import { apiKeySchema, KEYED_SERVERS, originOf, type KeyedServer, type SavedKey } from '../contract/keys';
import type { Settings } from '../contract/settings';
import { KEY_VARIABLES, removeKey, storeKey } from '../keys/key-store';
import { savedKeyOf, serverOrigin, withKey } from '../keys/settings';
import { homeFolder } from '../store/home';
import { loadSettings, saveSettings } from '../store/settings-file';
import { tell } from './output';
import { launch } from './session';

function currentSettings(): Settings {
  const { settings, warning } = loadSettings(homeFolder());
  if (warning) throw new Error(warning);
  return settings;
}

/** From standard input, since other users can read a command line. A terminal does not show what is typed. */
async function askForKey(origin: string): Promise<string> {
  const terminal = Boolean(process.stdin.isTTY);
  if (terminal) tell(`Paste the key for ${origin}, and press Enter. It is not shown.`);
  const output = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output, terminal });
  let text = '';
  for await (text of lines) break;
  lines.close();
  const key = apiKeySchema.min(1, 'No key was given on standard input').safeParse(text);
  if (!key.success) throw new Error(`${key.error.issues[0]!.message}.`);
  return key.data;
}

async function replaceKey(server: KeyedServer, saved: SavedKey | null): Promise<void> {
  const settings = currentSettings();
  const old = savedKeyOf(settings, server);
  saveSettings(homeFolder(), withKey(settings, server, saved));
  if (old) await removeKey(launch, old);
}

async function set(server: KeyedServer, options: { server?: string }): Promise<void> {
  const settings = currentSettings();
  const origin = options.server === undefined ? serverOrigin(settings, server) : originOf(options.server);
  if (!origin) throw new Error('Name the server with --server, such as --server http://my-desktop:8000/v1.');
  const saved = await storeKey(launch, origin, await askForKey(origin));
  if (saved.place === 'memory') {
    throw new Error(
      `The key was not saved, because the system's key store is missing or locked. Set ${KEY_VARIABLES[server]} instead.`,
    );
  }
  await replaceKey(server, saved);
  tell(`The key for ${origin} is in the system's key store.`);
}

export function register(program: Command): void {
  const keys = program.command('keys').description("keep servers' API keys in the system's key store");
  const which = (): Argument =>
    new Argument('<kind>', 'the transcription server, or the language model').choices(KEYED_SERVERS);
  keys
    .command('set')
    .description('save the key that comes on standard input')
    .addArgument(which())
    .option('--server <url>', 'the server that the key is for (default: the one in the settings)')
    .action(set);
  keys
    .command('remove')
    .description('remove a saved key')
    .addArgument(which())
    .action(async (server: KeyedServer) => {
      await replaceKey(server, null);
      tell(`No ${server} key is saved now.`);
    });
}
