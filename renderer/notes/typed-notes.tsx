import { useEffect, useLayoutEffect, useRef, type ReactNode } from 'react';
import { create } from 'zustand';
import { messageOf } from '../../electron/contract/errors';
import { TEXT_LIMITS } from '../../electron/contract/limits';
import { engine, whenConnected } from '../engine/client';
import { useMeeting, useMeetingView } from '../meeting/store';

const SAVE_AFTER_MS = 300;

/** By meeting, until the engine has it. It outlasts the panel and a lost connection. */
const useUnsaved = create<Record<string, { text: string; problem?: string } | undefined>>(() => ({}));
let timer: number | undefined;

async function save(id: string, text: string): Promise<void> {
  const isCurrent = (): boolean => useUnsaved.getState()[id]?.text === text;
  try {
    if (text.length > TEXT_LIMITS.typedNotes)
      throw new Error(`Notes may have ${TEXT_LIMITS.typedNotes.toLocaleString('en')} characters at most.`);
    await engine.call('saveTypedNotes', { id, text });
    const { meeting } = useMeetingView.getState();
    if (meeting?.id === id) useMeetingView.setState({ meeting: { ...meeting, typedNotes: text } });
    if (isCurrent()) useUnsaved.setState({ [id]: undefined });
  } catch (error) {
    if (isCurrent()) useUnsaved.setState({ [id]: { text, problem: messageOf(error) } });
  }
}

function saveAll(): void {
  clearTimeout(timer);
  timer = undefined;
  for (const [id, unsaved] of Object.entries(useUnsaved.getState())) if (unsaved) void save(id, unsaved.text);
}

whenConnected(saveAll);
window.addEventListener('pagehide', saveAll);

export function TypedNotes(): ReactNode {
  const id = useMeeting((meeting) => meeting.id);
  const stored = useMeeting((meeting) => meeting.typedNotes ?? '');
  const unsaved = useUnsaved((all) => all[id]);
  const text = unsaved?.text ?? stored;
  const mirror = useRef<HTMLDivElement>(null);
  useEffect(() => saveAll, []);
  // A hidden copy of the text gives the field its height, with no jump of the panel's scroll position.
  useLayoutEffect(() => void (mirror.current!.dataset.text = `${text}\n`), [text]);
  const change = (next: string): void => {
    useUnsaved.setState({ [id]: { text: next } });
    timer ??= window.setTimeout(saveAll, SAVE_AFTER_MS);
  };
  return (
    <>
      <div ref={mirror} className="typed-notes">
        <textarea
          aria-label="Your notes"
          placeholder="Type your own notes here…"
          dir="auto"
          value={text}
          aria-invalid={unsaved?.problem !== undefined}
          onChange={({ target }) => change(target.value)}
          onBlur={saveAll}
        />
      </div>
      {unsaved?.problem && (
        <p className="field-problem" role="alert">
          These notes are not saved yet. {unsaved.problem}
        </p>
      )}
    </>
  );
}
