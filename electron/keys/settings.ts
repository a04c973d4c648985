import { originOf, type KeyedServer, type SavedKey } from '../contract/keys';
import type { Settings } from '../contract/settings';

const SECTIONS = { speech: 'speechServer', language: 'languageModel' } as const;

export function savedKeyOf(settings: Settings, server: KeyedServer): SavedKey | null {
  return settings[SECTIONS[server]].savedKey;
}

export function serverOrigin(
  { speechServer, languageModel }: Settings,
  server: KeyedServer,
): string | undefined {
  return originOf(server === 'speech' ? speechServer.url : languageModel.serverUrl);
}

/** The same settings, with the keys that `keyOf` names. */
export function withKeys(settings: Settings, keyOf: (server: KeyedServer) => SavedKey | null): Settings {
  return {
    ...settings,
    speechServer: { ...settings.speechServer, savedKey: keyOf('speech') },
    languageModel: { ...settings.languageModel, savedKey: keyOf('language') },
  };
}

export function withKey(settings: Settings, server: KeyedServer, saved: SavedKey | null): Settings {
  return withKeys(settings, (each) => (each === server ? saved : savedKeyOf(settings, each)));
}

/** As the file has them: without the keys that end with this process. */
export function lasting(settings: Settings): Settings {
  return withKeys(settings, (server) => {
    const saved = savedKeyOf(settings, server);
    return saved?.place === 'key-store' ? saved : null;
  });
}
