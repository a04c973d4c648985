import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../contract/errors';
import { settingsSchema, type Settings } from '../contract/settings';
import { explainHomeError, makePrivateFolder, replaceFile } from './home';

export interface LoadedSettings {
  settings: Settings;
  /** Set when the file, or a value in it, cannot be used. */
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

type Json = Record<PropertyKey, unknown>;

function isObject(value: unknown): value is Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A value that is wrong, or that only a newer version knows, costs that one setting. */
function parseFile(path: string): { json: Json; settings: Settings; faults: string[] } {
  const json: unknown = JSON.parse(decode(readFileSync(path)));
  if (!isObject(json)) throw new Error('it is not a JSON object');
  const issues = settingsSchema.safeParse(json).error?.issues ?? [];
  const usable = structuredClone(json);
  for (const issue of issues) {
    let [holder, keys] = [usable, issue.path];
    while (keys.length > 1 && isObject(holder[keys[0]!]))
      [holder, keys] = [holder[keys[0]!] as Json, keys.slice(1)];
    delete holder[keys[0]!];
  }
  const faults = issues.slice(0, 5).map((issue) => `${issue.path.join('.')}: ${issue.message}`);
  return { json, settings: settingsSchema.parse(usable), faults };
}

/** The file, or where that cannot be read at all, the copy made when the settings were last saved. */
function read(path: string): LoadedSettings & { json: Json } {
  const defaults = { json: {}, settings: settingsSchema.parse({}) };
  const warningOf = (cause: string, outcome: string, which = 'The'): string =>
    `${which} settings in ${path} cannot be read (${cause.replace(/\s+/g, ' ')}), so ${outcome}. Correct the file or save new settings; the damaged file is kept.`;
  try {
    if (!existsSync(path)) return defaults;
    const { faults, ...file } = parseFile(path);
    if (faults.length === 0) return file;
    return { ...file, warning: warningOf(faults.join('; '), 'the defaults apply to those', 'Some') };
  } catch (error) {
    try {
      const warning = warningOf(messageOf(error), 'those that Earmark last saved apply');
      return { ...parseFile(`${path}.backup`), warning };
    } catch {
      return { ...defaults, warning: warningOf(messageOf(error), 'the defaults apply') };
    }
  }
}

export function loadSettings(home: string): LoadedSettings {
  const { settings, warning } = read(settingsPath(home));
  return { settings, warning };
}

/** Adds the keys of `json` that the schema dropped when it made `known`. They belong to a newer version. */
function withUnknownKeys(next: Json, json: Json, known: Json): Json {
  const kept = Object.entries(json).flatMap(([key, value]): [string, unknown][] => {
    if (!Object.hasOwn(known, key)) return Object.hasOwn(next, key) ? [] : [[key, value]];
    const [inNext, inKnown] = [next[key], known[key]];
    const isGroup = isObject(inNext) && isObject(value) && isObject(inKnown);
    return isGroup ? [[key, withUnknownKeys(inNext, value, inKnown)]] : [];
  });
  return { ...next, ...Object.fromEntries(kept) };
}

/** Replaces the file in one step. A damaged file is first copied aside. */
export function saveSettings(home: string, settings: Settings): void {
  const path = settingsPath(home);
  try {
    makePrivateFolder(home);
    const old = read(path);
    if (old.warning) copyFileSync(path, join(home, `settings.damaged-${Date.now()}.json`));
    const text = `${JSON.stringify(withUnknownKeys(settings, old.json, old.settings), null, 2)}\n`;
    for (const target of [`${path}.backup`, path]) replaceFile(target, text);
  } catch (error) {
    throw explainHomeError(error, home);
  }
}
