import type { Settings } from '../contract/settings';
import { removeKey, storeKey } from '../keys/key-store';
import { lasting, savedKeyOf, serverOrigin, withKey, withKeys } from '../keys/settings';
import { saveSettings } from '../store/settings-file';
import type { WorkerLauncher } from '../workers/launcher';
import type { Handlers } from './handlers';

interface Options {
  home: string;
  launch: WorkerLauncher;
  settings: () => Settings;
  /** Puts settings that have been saved into effect. */
  apply: (next: Settings) => void;
}

export function settingsHandlers({
  home,
  launch,
  settings,
  apply,
}: Options): Pick<Handlers, 'saveSettings' | 'saveKey'> {
  const save = (next: Settings): void => {
    saveSettings(home, lasting(next));
    apply(next);
  };
  return {
    // Only `saveKey` changes a key, so a page whose copy of the settings is stale cannot lose one.
    saveSettings: (next) => save(withKeys(next, (server) => savedKeyOf(settings(), server))),
    async saveKey({ server, key }) {
      const origin = serverOrigin(settings(), server);
      if (key && !origin) throw new Error("Enter the server's address first.");
      const saved = key && origin ? await storeKey(launch, origin, key) : null;
      const old = savedKeyOf(settings(), server);
      save(withKey(settings(), server, saved));
      if (old) await removeKey(launch, old);
      return saved;
    },
  };
}
