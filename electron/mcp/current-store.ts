import { statSync } from 'node:fs';
import { join } from 'node:path';
import { DATABASE_FILE, openStoreToRead, type Store } from '../store/store';

const IDLE_MS = 10_000;

/**
 * An assistant keeps this process for days, while the database may be made, upgraded or restored. So the store is
 * opened anew when its file has changed, and is let go between conversations.
 */
export function currentStore(home: string): () => Store {
  let open: { store: Store; stamp: string } | undefined;
  const close = (): void => {
    open?.store.close();
    open = undefined;
  };
  const idle = setTimeout(close, IDLE_MS).unref();
  return () => {
    const file = statSync(join(home, DATABASE_FILE), { throwIfNoEntry: false });
    const stamp = `${file?.ino} ${file?.size} ${file?.mtimeMs}`;
    if (open?.stamp !== stamp) close();
    idle.refresh();
    return (open ??= { store: openStoreToRead(home), stamp }).store;
  };
}
