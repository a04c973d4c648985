import { useEffect, useRef, useState, type ReactNode, type SyntheticEvent } from 'react';
import { FACT_KINDS, type Fact, type FactKind } from '../../electron/contract/facts';
import { attempt } from '../notices/store';
import { editFact, type FactChanges } from './edit';
import { KIND_NAMES } from './groups';

interface Props {
  meeting: string;
  fact: Fact;
  onClose: () => void;
}

/** A slot that the form does not show is left as it is. */
function changesFrom(form: FormData): FactChanges {
  const slot = (name: string): string | null | undefined =>
    form.has(name) ? (form.get(name) as string).trim() || null : undefined;
  const amount = slot('amount');
  return {
    kind: form.get('kind') as FactKind,
    text: slot('text') ?? undefined,
    owner: slot('owner'),
    due: slot('due'),
    amount: typeof amount === 'string' ? Number(amount) : amount,
    unit: slot('unit'),
  };
}

export function FactEditor({ meeting, fact, onClose }: Props): ReactNode {
  const [kind, setKind] = useState(fact.kind);
  const form = useRef<HTMLFormElement>(null);

  useEffect(() => form.current?.querySelector('textarea')?.focus(), []);
  useEffect(() => {
    const element = form.current;
    const closeOnEscape = ({ key }: KeyboardEvent): void => (key === 'Escape' ? onClose() : undefined);
    element?.addEventListener('keydown', closeOnEscape);
    return () => element?.removeEventListener('keydown', closeOnEscape);
  }, [onClose]);

  const save = (event: SyntheticEvent<HTMLFormElement>): void => {
    event.preventDefault();
    attempt(editFact(meeting, fact, changesFrom(new FormData(event.currentTarget))).then(onClose));
  };

  return (
    <form ref={form} className="fact-editor" aria-label="Edit the fact" onSubmit={save}>
      <textarea
        name="text"
        aria-label="Wording"
        dir="auto"
        rows={3}
        required
        maxLength={2000}
        defaultValue={fact.text}
      />
      <label>
        Kind
        <select name="kind" value={kind} onChange={({ target }) => setKind(target.value as FactKind)}>
          {FACT_KINDS.map((choice) => (
            <option key={choice} value={choice}>
              {KIND_NAMES[choice].one}
            </option>
          ))}
        </select>
      </label>
      {(kind === 'action' || fact.owner) && (
        <label>
          Owner
          <input name="owner" dir="auto" maxLength={200} defaultValue={fact.owner} />
        </label>
      )}
      {(kind === 'action' || kind === 'date' || fact.due) && (
        <label>
          {kind === 'action' ? 'Due' : 'Date'}
          <input name="due" type="date" max="9999-12-31" defaultValue={fact.due} />
        </label>
      )}
      {(kind === 'figure' || fact.amount !== undefined) && (
        <>
          <label>
            Amount
            <input name="amount" type="number" step="any" defaultValue={fact.amount} />
          </label>
          <label>
            Unit
            <input name="unit" maxLength={50} defaultValue={fact.unit} />
          </label>
        </>
      )}
      <div className="button-row">
        <button className="button primary">Save</button>
        <button type="button" className="button" onClick={onClose}>
          Cancel
        </button>
      </div>
    </form>
  );
}
