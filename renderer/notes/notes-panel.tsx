import './notes.css';
import type { ReactNode } from 'react';
import { ReadAloud } from '../ask/read-aloud';
import { ActionButton } from '../controls/action-button';
import { useApp } from '../engine/app-state';
import { engine } from '../engine/client';
import { useQuery } from '../engine/query';
import { LanguageModelBanner } from '../facts/fact-banners';
import { jumpTo, QuoteTime } from '../facts/quote';
import { useMeeting } from '../meeting/store';
import { TypedNotes } from './typed-notes';

function ReviewButton({ id }: { id: string }): ReactNode {
  const state = useQuery('getLanguageModelState', {}, ['language-model']).data;
  if (state?.status === 'working' && state.meeting === id) {
    return (
      <p className="meta">
        The language model is reading this meeting…{' '}
        <ActionButton key="cancel" className="link" run={() => engine.call('cancelReview', {})}>
          Cancel
        </ActionButton>
      </p>
    );
  }
  // A failure arrives in the state, where the banner above shows it.
  const review = (): Promise<void> => engine.call('reviewMeeting', { id }).catch(() => {});
  return (
    <ActionButton run={review} busyLabel="Getting the model ready…">
      Improve with the language model
    </ActionButton>
  );
}

export function NotesPanel(): ReactNode {
  const id = useMeeting((meeting) => meeting.id);
  const canReview = useMeeting(({ state, segments }) => state === 'finished' && segments.length > 0);
  const hasLanguageModel = useApp(({ settings }) => settings.languageModel.backend !== 'off');
  const { data: notes, error } = useQuery('getNotes', { id }, ['fact', 'notes', 'meeting']);
  return (
    <section className="panel notes" aria-label="Notes">
      <LanguageModelBanner />
      <TypedNotes />
      {notes?.title && <h2 dir="auto">{notes.title}</h2>}
      {notes?.summary.length ? (
        <>
          <ul>
            {notes.summary.map(({ text, evidence }, index) => (
              <li key={index}>
                <button className="note-line" title="Show in the transcript" onClick={() => jumpTo(evidence)}>
                  <span dir="auto">{text}</span>
                  <QuoteTime evidence={evidence[0]} />
                </button>
              </li>
            ))}
          </ul>
          <p className="meta">
            {notes.source === 'llm' ? 'Written by the language model.' : 'Put together from the facts.'} Click
            a line to see the words behind it.
          </p>
          <ReadAloud text={notes.summary.map(({ text }) => text.replace(/(?<![.!?])$/, '.')).join('\n')}>
            Read the notes aloud
          </ReadAloud>
        </>
      ) : (
        <p className="empty">
          {error ?? (notes && 'A summary is put together from the facts. There are none yet.')}
        </p>
      )}
      {hasLanguageModel && canReview && <ReviewButton id={id} />}
    </section>
  );
}
