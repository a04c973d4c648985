import { memo, useEffect, useRef, useState, type ReactNode } from 'react';
import type { Fact } from '../../electron/contract/facts';
import { ActionButton } from '../controls/action-button';
import { useMeetingView } from '../meeting/store';
import { attempt } from '../notices/store';
import { hear } from '../playback/store';
import { closeFact, editFact } from './edit';
import { FactEditor } from './fact-editor';
import { FactSlots } from './fact-slots';
import { Quote, QuoteTime } from './quote';

function FactDetails({ meeting, fact }: { meeting: string; fact: Fact }): ReactNode {
  const [mode, setMode] = useState<'reading' | 'editing' | 'edited'>('reading');
  const details = useRef<HTMLDivElement>(null);
  const editButton = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    details.current?.scrollIntoView({ block: 'nearest' });
    if (mode === 'edited') editButton.current?.focus();
  }, [mode]);

  const dismiss = async (): Promise<void> => {
    const panel = details.current?.closest<HTMLElement>('.panel');
    await closeFact(meeting, fact, 'dismissed');
    useMeetingView.setState({ selectedFact: null, shown: [] });
    // The button is gone, and the focus would fall back to the top of the page.
    panel?.focus({ preventScroll: true });
  };

  const isOpen = fact.status === 'open';
  return (
    <div ref={details} className="fact-details">
      {fact.evidence.map((evidence) => (
        <Quote key={`${evidence.segment} ${evidence.quote}`} evidence={evidence} />
      ))}
      {mode === 'editing' ? (
        <FactEditor meeting={meeting} fact={fact} onClose={() => setMode('edited')} />
      ) : (
        <div className="button-row">
          <button ref={editButton} className="link" onClick={() => setMode('editing')}>
            Edit
          </button>
          {fact.kind === 'question' && (
            <ActionButton
              className="link"
              run={() => editFact(meeting, fact, { status: isOpen ? 'done' : 'open' })}
            >
              {isOpen ? 'Mark answered' : 'Reopen'}
            </ActionButton>
          )}
          <ActionButton className="link" run={dismiss}>
            Dismiss
          </ActionButton>
        </div>
      )}
    </div>
  );
}

export const FactRow = memo(function FactRow({ meeting, fact }: { meeting: string; fact: Fact }): ReactNode {
  const isSelected = useMeetingView(({ selectedFact }) => selectedFact === fact.id);
  const select = (): void => {
    if (!isSelected) hear(fact.evidence);
    useMeetingView.setState(
      isSelected
        ? { selectedFact: null, shown: [] }
        : { selectedFact: fact.id, pane: 'facts', shown: [...fact.evidence] },
    );
  };
  return (
    <div className={`fact ${fact.kind} ${fact.status}${isSelected ? ' selected' : ''}`}>
      {fact.kind === 'action' && fact.status !== 'superseded' && (
        <input
          type="checkbox"
          aria-label={`Done: ${fact.text}`}
          checked={fact.status === 'done'}
          onChange={({ target }) =>
            attempt(editFact(meeting, fact, { status: target.checked ? 'done' : 'open' }))
          }
        />
      )}
      <div className="fact-body">
        <button className="fact-summary" aria-expanded={isSelected} onClick={select}>
          <span className="fact-text" dir="auto">
            {fact.text}
          </span>
          <QuoteTime evidence={fact.evidence[0]} />
          <FactSlots fact={fact} />
        </button>
        {isSelected && <FactDetails meeting={meeting} fact={fact} />}
      </div>
    </div>
  );
});
