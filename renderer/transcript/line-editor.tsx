import { useEffect, useLayoutEffect, useRef, type KeyboardEvent, type ReactNode } from 'react';
import { create } from 'zustand';
import { TEXT_LIMITS } from '../../electron/contract/limits';
import type { Segment } from '../../electron/contract/meeting';
import { appState, changeSettings } from '../engine/app-state';
import { engine } from '../engine/client';
import { useMeetingView } from '../meeting/store';
import { attempt, notify } from '../notices/store';
import { pause } from '../playback/store';

interface Draft {
  meeting: string;
  line: Segment;
  text: string;
}

/** Kept outside the line, which is unmounted when it scrolls out of view. */
export const useDraft = create<{ draft?: Draft }>(() => ({}));

async function save({ meeting, line, text }: Draft): Promise<void> {
  const { segment, terms } = await engine.call('editSegment', { meeting, id: line.id, text });
  if (!segment.text) {
    notify({
      message: `Removed: ${line.text}`,
      undo: () => engine.call('restoreSegment', { meeting, id: line.id }),
    });
  } else if (terms.length > 0) {
    const run = (): Promise<void> =>
      changeSettings({ vocabulary: [...appState().settings.vocabulary, ...terms] });
    const names = new Intl.ListFormat('en').format(terms.map((term) => `“${term}”`));
    notify({ message: `Spell ${names} this way from now on?`, offer: { label: 'Add to vocabulary', run } });
  }
}

/** Saves the open correction. If that fails, the editor comes back with what was typed. */
export function commitDraft(): void {
  const { draft } = useDraft.getState();
  useDraft.setState({ draft: undefined });
  if (!draft || draft.text === draft.line.text) return;
  const saving = save(draft);
  saving.catch(() => useDraft.setState((now) => ({ draft: now.draft ?? draft })));
  attempt(saving);
}

export function correct(line: Segment): void {
  commitDraft();
  pause();
  useDraft.setState({ draft: { meeting: useMeetingView.getState().meeting!.id, line, text: line.text } });
}

export function LineEditor({ language }: { language: string | undefined }): ReactNode {
  const draft = useDraft((state) => state.draft);
  const field = useRef<HTMLTextAreaElement>(null);
  useEffect(() => {
    field.current!.focus({ preventScroll: true });
    field.current!.selectionStart = field.current!.value.length;
  }, []);
  useLayoutEffect(() => {
    const { style } = field.current!;
    style.height = '0';
    style.height = `${field.current!.scrollHeight + 2}px`;
  });

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.nativeEvent.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return;
    event.preventDefault();
    if (event.key === 'Escape') useDraft.setState({ draft: undefined });
    commitDraft();
    field.current!.closest<HTMLElement>('.transcript-lines')!.focus({ preventScroll: true });
  };
  return (
    <div className="line-editor">
      <textarea
        ref={field}
        aria-label="Corrected line"
        aria-describedby="line-editor-hint"
        dir="auto"
        lang={language}
        maxLength={TEXT_LIMITS.line}
        value={draft?.text ?? ''}
        onChange={({ target }) => useDraft.setState({ draft: { ...draft!, text: target.value } })}
        onKeyDown={onKeyDown}
        // Looking something up in another window does not end the correction.
        onBlur={() => document.hasFocus() && commitDraft()}
      />
      <p id="line-editor-hint" className="meta">
        Enter saves, and Escape cancels.
      </p>
    </div>
  );
}
