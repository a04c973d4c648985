import { randomUUID } from 'node:crypto';
import { messageOf } from '../contract/errors';
import { originOf, type KeyedServer, type SavedKey } from '../contract/keys';
import { WorkerConnection, type WorkerParams, type WorkerResult } from '../workers/connection';
import type { WorkerLauncher } from '../workers/launcher';
import type { KeysWorkerApi } from './worker';

export const KEY_VARIABLES: Record<KeyedServer, string> = {
  speech: 'EARMARK_SPEECH_SERVER_KEY',
  language: 'EARMARK_LANGUAGE_SERVER_KEY',
};

/** Long enough to type the password of a locked key store. */
const TIMEOUT_MS = 120_000;

/** The keys that this process has saved or read, so that the system asks the user once at most. */
const known = new Map<string, string>();

/** The origin is part of the name, so an edited settings file cannot send a key to another server. */
const accountOf = ({ id, origin }: SavedKey): string => `${origin} ${id}`;

/** In a process of its own, because opening the store can block for as long as the desktop likes. */
async function ask<Method extends keyof KeysWorkerApi>(
  launch: WorkerLauncher,
  method: Method,
  params: WorkerParams<KeysWorkerApi, Method>,
): Promise<WorkerResult<KeysWorkerApi, Method>> {
  const worker = new WorkerConnection<KeysWorkerApi>(launch, 'keys');
  try {
    return await worker.call(method, params, TIMEOUT_MS);
  } finally {
    worker.close();
  }
}

/** Where the system's key store is missing or stays locked, the key is held in memory, and the result says so. */
export async function storeKey(launch: WorkerLauncher, origin: string, key: string): Promise<SavedKey> {
  const saved: SavedKey = { id: randomUUID(), origin, place: 'key-store' };
  known.set(accountOf(saved), key);
  return ask(launch, 'write', { account: accountOf(saved), key }).then(
    () => saved,
    () => ({ ...saved, place: 'memory' }),
  );
}

export async function removeKey(launch: WorkerLauncher, saved: SavedKey): Promise<void> {
  known.delete(accountOf(saved));
  if (saved.place === 'memory') return;
  await ask(launch, 'remove', { account: accountOf(saved) }).catch((error: unknown) => {
    throw new Error(
      `The old key for ${saved.origin} is no longer used, but is still in the system's key store (${messageOf(error)}). Remove it there, under Earmark.`,
    );
  });
}

/** The key to send to this address, or an empty one. The key store is opened only for a key that was saved there. */
export async function readKey(
  launch: WorkerLauncher,
  server: KeyedServer,
  address: string,
  saved: SavedKey | null,
): Promise<string> {
  const given = process.env[KEY_VARIABLES[server]]?.trim();
  if (given) return given;
  if (!saved || saved.origin !== originOf(address)) return '';
  const account = accountOf(saved);
  if (!known.has(account)) {
    const key = await ask(launch, 'read', { account }).catch((error: unknown) => {
      throw new Error(
        `The key for ${saved.origin} cannot be read from the system's key store (${messageOf(error)}). Unlock that, or set ${KEY_VARIABLES[server]}.`,
      );
    });
    if (key !== null) known.set(account, key);
  }
  return known.get(account) ?? '';
}
