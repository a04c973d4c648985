import './speakers.css';
import type { ReactNode } from 'react';
import { useRenaming } from './rename-dialog';

/** The name above a line. On a final line it opens the dialog that renames or merges the speaker. */
export function SpeakerName({ name, isFinal }: { name: string; isFinal: boolean }): ReactNode {
  return (
    <button
      className="line-speaker"
      title="Rename or merge this speaker"
      aria-haspopup="dialog"
      disabled={!isFinal}
      onClick={() => useRenaming.setState({ speaker: name })}
    >
      <bdi>{name}</bdi>
    </button>
  );
}
