import type { ReactNode } from 'react';
import { apiKeySchema, originOf, type KeyedServer, type SavedKey } from '../../electron/contract/keys';
import { ActionButton } from '../controls/action-button';
import { TextField } from '../controls/fields';
import { engine } from '../engine/client';

interface Props {
  server: KeyedServer;
  address: string;
  saved: SavedKey | null;
  onChanged: () => void;
}

function hintFor(saved: SavedKey | null, isForAddress: boolean): string {
  if (!saved) return 'Only if the server asks for one. It goes in the system’s key store.';
  if (!isForAddress) return `The saved key is for ${saved.origin}, and is not sent to this address.`;
  return saved.place === 'key-store'
    ? 'Saved in the system’s key store.'
    : 'The system’s key store is missing or locked, so the key is kept only until Earmark closes.';
}

/** A key goes one way. The page learns only where it is kept. */
export function KeyField({ server, address, saved, onChanged }: Props): ReactNode {
  const isForAddress = saved !== null && saved.origin === originOf(address);
  const save = async (key: string): Promise<void> => {
    const problem = apiKeySchema.safeParse(key).error?.issues[0];
    if (problem) throw new Error(`${problem.message}.`);
    await engine.call('saveKey', { server, key });
    onChanged();
  };
  return (
    <>
      <TextField
        label="API key"
        hint={hintFor(saved, isForAddress)}
        type="password"
        placeholder={isForAddress ? 'Paste another to replace it' : undefined}
        value=""
        save={async (key) => (key ? save(key) : undefined)}
      />
      {saved && (
        <div className="button-row">
          <ActionButton run={() => save('')}>Remove the key</ActionButton>
        </div>
      )}
    </>
  );
}
