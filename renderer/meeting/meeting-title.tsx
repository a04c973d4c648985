import { Pencil } from 'lucide-react';
import { useEffect, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import { TEXT_LIMITS } from '../../electron/contract/limits';
import { engine } from '../engine/client';
import { attempt } from '../notices/store';
import { useMeeting } from './store';

export function MeetingTitle(): ReactNode {
  const id = useMeeting((meeting) => meeting.id);
  const title = useMeeting((meeting) => meeting.title);
  const [mode, setMode] = useState<'reading' | 'editing' | 'edited'>('reading');
  const field = useRef<HTMLInputElement>(null);
  const button = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    field.current?.focus();
    field.current?.select();
    if (mode === 'edited') button.current?.focus();
  }, [mode]);

  const finish = (next: typeof mode): void => {
    const typed = field.current!.value.trim();
    // Emptied, so that the blur which follows a key saves nothing more.
    field.current!.value = '';
    if (typed && typed !== title) attempt(engine.call('renameMeeting', { id, title: typed }));
    setMode((now) => (now === 'editing' ? next : now));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.nativeEvent.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return;
    event.preventDefault();
    if (event.key === 'Escape') field.current!.value = '';
    finish('edited');
  };

  return (
    <div className="meeting-title">
      <h1 dir="auto" className={mode === 'editing' ? 'unseen' : undefined}>
        {title}
      </h1>
      {mode === 'editing' ? (
        <input
          ref={field}
          aria-label="Title"
          dir="auto"
          defaultValue={title}
          maxLength={TEXT_LIMITS.title}
          onKeyDown={onKeyDown}
          onBlur={() => field.current && finish('reading')}
        />
      ) : (
        <button
          ref={button}
          className="icon-button"
          aria-label="Rename"
          title="Rename"
          onClick={() => setMode('editing')}
        >
          <Pencil />
        </button>
      )}
    </div>
  );
}
