import { execFile, spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { vi, type TestContext } from 'vitest';
import { endProcess, firstLine } from '../e2e/support/doors';
import { need, needProgram } from './needs';
import { scratchFolder } from './scratch';

/** Only on Linux can a test be kept from the user's own key store: by naming another bus. */
export function withoutKeyStore(context: TestContext): Record<string, string> {
  need(context, process.platform === 'linux', 'Linux, where the key store can be replaced');
  return { DBUS_SESSION_BUS_ADDRESS: `unix:path=${encodeURIComponent(join(scratchFolder(), 'no-bus'))}` };
}

/** GNOME Keyring on a bus of its own, which can start no other service. It ends with the test. */
export async function startKeyStore(context: TestContext) {
  withoutKeyStore(context);
  for (const program of ['dbus-daemon', 'dbus-send', 'gnome-keyring-daemon']) needProgram(context, program);
  const folder = mkdtempSync(join(tmpdir(), 'earmark-keys-'));
  context.onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const policy = '<allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/>';
  writeFileSync(
    join(folder, 'bus.xml'),
    `<busconfig><listen>unix:path=${folder}/bus</listen><policy context="default">${policy}</policy></busconfig>`,
  );
  const bus = spawn('dbus-daemon', [`--config-file=${folder}/bus.xml`, '--print-address']);
  context.onTestFinished(() => endProcess(bus));
  const env = { DBUS_SESSION_BUS_ADDRESS: await firstLine(bus.stdout) };
  const own = { env: { ...env, PATH: process.env.PATH, HOME: folder, XDG_RUNTIME_DIR: folder } };
  const keyring = spawn('gnome-keyring-daemon', ['--foreground', '--unlock', '--components=secrets'], own);
  context.onTestFinished(() => endProcess(keyring));
  keyring.stdin.end('a password');

  /** How many secrets it holds. */
  async function count() {
    const { stdout } = await promisify(execFile)(
      'dbus-send',
      [
        '--session',
        '--print-reply',
        '--dest=org.freedesktop.secrets',
        '/org/freedesktop/secrets/aliases/default',
        'org.freedesktop.DBus.Properties.Get',
        'string:org.freedesktop.Secret.Collection',
        'string:Items',
      ],
      own,
    );
    return stdout.split('object path').length - 1;
  }
  await vi.waitFor(count, { timeout: 30_000 });
  return { env, count };
}
