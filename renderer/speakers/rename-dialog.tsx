import { useEffect, useId, useRef, useState, type ReactNode } from 'react';
import { create } from 'zustand';
import { messageOf } from '../../electron/contract/errors';
import { speakerNameSchema, speakersOf } from '../../electron/contract/speakers';
import { engine } from '../engine/client';
import { useMeeting } from '../meeting/store';

/** The dialog is not part of the line, which leaves the page when the transcript scrolls. */
export const useRenaming = create<{ speaker: string | null }>(() => ({ speaker: null }));

const forget = (): void => useRenaming.setState({ speaker: null });

function Dialog({ from }: { from: string }): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  const meeting = useMeeting((shown) => shown.id);
  const speakers = speakersOf(useMeeting((shown) => shown.segments));
  const [name, setName] = useState(from);
  const [problem, setProblem] = useState<string>();
  useEffect(() => {
    dialog.current!.showModal();
    dialog.current!.querySelector('input')!.select();
    return forget;
  }, []);

  const lines = speakers.find((speaker) => speaker.name === from)?.lines ?? 0;
  const others = speakers.filter((speaker) => speaker.name !== from);
  const target = others.find((other) => other.name.toLowerCase() === name.trim().toLowerCase());
  const save = (): void => {
    const { data: to, error } = speakerNameSchema.safeParse(name);
    if (error) return setProblem(`${error.issues[0]!.message}.`);
    if (to === from) return dialog.current!.close();
    engine.call('renameSpeaker', { meeting, from, to }).then(
      () => dialog.current?.close(),
      (failure: unknown) => setProblem(messageOf(failure)),
    );
  };
  return (
    <dialog ref={dialog} className="speaker-dialog floating" aria-labelledby={id} onClose={forget}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          save();
        }}
      >
        <h2 id={id}>
          Rename “<bdi>{from}</bdi>”
        </h2>
        <input
          aria-label="Name"
          dir="auto"
          autoComplete="off"
          value={name}
          aria-invalid={problem !== undefined}
          onChange={(event) => setName(event.target.value)}
        />
        {problem && (
          <p className="field-problem" role="alert">
            {problem}
          </p>
        )}
        {others.length > 0 && (
          <div className="button-row">
            <span className="meta">The same person as</span>
            {others.map((other) => (
              <button
                key={other.name}
                type="button"
                className="button"
                aria-pressed={other === target}
                onClick={() => setName(other.name)}
              >
                <bdi>{other.name}</bdi>
              </button>
            ))}
          </div>
        )}
        <p className="meta">
          This changes {lines === 1 ? 'their line' : `all ${lines} of their lines`} and the facts that they
          own.
          {target && ' A merge cannot be undone.'}
        </p>
        <div className="button-row speaker-dialog-end">
          <button type="button" className="button" onClick={() => dialog.current!.close()}>
            Cancel
          </button>
          <button className="button primary">{target ? 'Merge' : 'Rename'}</button>
        </div>
      </form>
    </dialog>
  );
}

export function RenameSpeakerDialog(): ReactNode {
  const speaker = useRenaming((state) => state.speaker);
  return speaker !== null && <Dialog from={speaker} />;
}
