import { useEffect, useRef, useState, type ReactNode } from 'react';
import { FACT_KINDS, type Evidence, type FactKind } from '../../electron/contract/facts';
import { ActionButton } from '../controls/action-button';
import { engine } from '../engine/client';
import { KIND_NAMES } from '../facts/groups';
import { useMeeting, useMeetingView } from '../meeting/store';

/** The selected part of each final line. */
function selectedQuotes(scroller: HTMLElement): Evidence[] {
  const selection = getSelection();
  if (!selection || selection.isCollapsed) return [];
  const range = selection.getRangeAt(0);
  return [...scroller.querySelectorAll<HTMLElement>('[data-segment]')].flatMap((line) => {
    if (!range.intersectsNode(line)) return [];
    const part = new Range();
    part.selectNodeContents(line);
    if (line.contains(range.startContainer)) part.setStart(range.startContainer, range.startOffset);
    if (line.contains(range.endContainer)) part.setEnd(range.endContainer, range.endOffset);
    const quote = part.toString().trim();
    return quote ? [{ segment: line.dataset.segment!, quote }] : [];
  });
}

/** Offers to make a fact of the text selected in the transcript. */
export function SelectionBar({ scroller }: { scroller: HTMLElement }): ReactNode {
  const meeting = useMeeting(({ id }) => id);
  const [evidence, setEvidence] = useState<Evidence[]>([]);
  const bar = useRef<HTMLFieldSetElement>(null);

  useEffect(() => {
    // Some browsers clear the selection when a button is pressed, before its click.
    const read = (): void => {
      if (!bar.current?.matches(':active')) setEvidence(selectedQuotes(scroller));
    };
    document.addEventListener('selectionchange', read);
    return () => document.removeEventListener('selectionchange', read);
  }, [scroller]);

  const add = async (kind: FactKind): Promise<void> => {
    const fact = await engine.call('addFact', { meeting, kind, evidence });
    getSelection()?.removeAllRanges();
    setEvidence([]);
    scroller.focus();
    useMeetingView.setState({ selectedFact: fact.id, pane: 'facts' });
  };

  if (evidence.length === 0) return null;
  return (
    <fieldset ref={bar} className="selection-bar floating" aria-label="Make a fact">
      <span className="meta">Save as</span>
      {FACT_KINDS.map((kind) => (
        <ActionButton key={kind} className="button bare" run={() => add(kind)}>
          {KIND_NAMES[kind].one}
        </ActionButton>
      ))}
    </fieldset>
  );
}
