import { AsyncEntry } from '@napi-rs/keyring';

const SERVICE = 'Earmark';

export interface KeysWorkerApi {
  read(params: { account: string }): Promise<string | null>;
  write(params: { account: string; key: string }): Promise<void>;
  remove(params: { account: string }): Promise<boolean>;
}

/** Left to choose, the library falls back on Linux's kernel keyring, which forgets at the next boot. */
const entry = (account: string): AsyncEntry =>
  new AsyncEntry(SERVICE, account, { linux: { store: 'secret-service' } });

export const keysWorker: KeysWorkerApi = {
  read: ({ account }) => entry(account).getPassword(),
  write: ({ account, key }) => entry(account).setPassword(key),
  remove: ({ account }) => entry(account).deleteCredential(),
};
