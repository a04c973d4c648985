import { closeSync, existsSync, fsyncSync, openSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../contract/errors';
import { settingsSchema, type Settings } from '../contract/settings';
import { explainHomeError, makePrivateFolder } from './home';

export interface LoadedSettings {
  settings: Settings;
  /** Set when the file is damaged, and the defaults stand in for it. */
  warning?: string;
}

function settingsPath(home: string): string {
  return join(home, 'settings.json');
}

/** Editors on Windows add a byte-order mark, or save as UTF-16. A legacy code page would misspell names. */
function decode(bytes: Buffer): string {
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}

function parseFile(path: string): Settings {
  const parsed = settingsSchema.safeParse(JSON.parse(decode(readFileSync(path))));
  if (parsed.success) return parsed.data;
  throw new Error(parsed.error.issues.map((issue) => `${issue.path.join('.')}: ${issue.message}`).join('; '));
}

export function loadSettings(home: string): LoadedSettings {
  const path = settingsPath(home);
  try {
    return { settings: existsSync(path) ? parseFile(path) : settingsSchema.parse({}) };
  } catch (error) {
    const cause = messageOf(error).replace(/\s+/g, ' ');
    return {
      settings: settingsSchema.parse({}),
      warning: `The settings in ${path} cannot be read (${cause}), so the defaults apply. Correct the file or save new settings; the damaged file is kept.`,
    };
  }
}

/** Replaces the file in one step. A damaged file is first moved aside. */
export function saveSettings(home: string, settings: Settings): void {
  const path = settingsPath(home);
  const draft = `${path}.${process.pid}.tmp`;
  try {
    makePrivateFolder(home);
    const file = openSync(draft, 'w', 0o600);
    try {
      writeFileSync(file, `${JSON.stringify(settings, null, 2)}\n`);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    if (loadSettings(home).warning) renameSync(path, join(home, `settings.damaged-${Date.now()}.json`));
    renameSync(draft, path);
  } catch (error) {
    throw explainHomeError(error, home);
  }
}
