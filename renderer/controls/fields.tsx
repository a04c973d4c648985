import './fields.css';
import { useId, useState, type ReactNode } from 'react';
import { messageOf } from '../../electron/contract/errors';
import { attempt } from '../notices/store';

interface Labelled {
  label: string;
  hint?: ReactNode;
}

interface FieldProps extends Labelled {
  problem?: string;
  control: (ids: { id: string; 'aria-describedby': string }) => ReactNode;
}

export function Field({ label, hint, problem, control }: FieldProps): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <div>
        <label htmlFor={id}>{label}</label>
        <p id={`${id}-hint`} className="meta">
          {hint}
        </p>
      </div>
      <div>
        {control({ id, 'aria-describedby': `${id}-hint` })}
        {problem && (
          <p className="field-problem" role="alert">
            {problem}
          </p>
        )}
      </div>
    </div>
  );
}

interface ChoiceProps<Value extends string> extends Labelled {
  value: Value;
  choices: [value: Value, name: string][];
  save: (value: Value) => Promise<void>;
}

export function ChoiceField<Value extends string>({
  value,
  choices,
  save,
  ...labels
}: ChoiceProps<Value>): ReactNode {
  return (
    <Field
      {...labels}
      control={(ids) => (
        <select {...ids} value={value} onChange={({ target }) => attempt(save(target.value as Value))}>
          {!choices.some(([choice]) => choice === value) && <option value={value}>{value}</option>}
          {choices.map(([choice, name]) => (
            <option key={choice} value={choice}>
              {name}
            </option>
          ))}
        </select>
      )}
    />
  );
}

interface TextProps extends Labelled {
  value: string;
  type?: 'text' | 'password' | 'number' | 'lines';
  placeholder?: string;
  /** Rejects with the reason when the text will not do. */
  save: (text: string) => Promise<void>;
}

/** Saves on Enter and on leaving. Text that is refused stays, with the reason under it. */
export function TextField({ value, type = 'text', placeholder, save, ...labels }: TextProps): ReactNode {
  const [draft, setDraft] = useState<{ text: string; problem?: string }>();
  const commit = (): void => {
    if (!draft) return;
    const settle = (next?: typeof draft): void => setDraft((now) => (now === draft ? next : now));
    save(draft.text.trim()).then(
      () => settle(),
      (error: unknown) => settle({ ...draft, problem: messageOf(error) }),
    );
  };
  const shared = {
    value: draft?.text ?? value,
    placeholder,
    'aria-invalid': draft?.problem !== undefined,
    onChange: ({ target }: { target: { value: string } }) => setDraft({ text: target.value }),
    onBlur: commit,
  };
  return (
    <Field
      {...labels}
      problem={draft?.problem}
      control={(ids) =>
        type === 'lines' ? (
          <textarea {...ids} {...shared} dir="auto" rows={3} />
        ) : (
          <input
            {...ids}
            {...shared}
            type={type}
            step="any"
            autoComplete="off"
            onKeyDown={({ key }) => key === 'Enter' && commit()}
          />
        )
      }
    />
  );
}

interface NumberProps extends Labelled {
  value: number;
  /** The setting's own schema, which knows its limits. */
  range: {
    minValue: number | null;
    maxValue: number | null;
    safeParse(value: unknown): { success: boolean };
  };
  save: (value: number) => Promise<void>;
}

export function NumberField({ value, range, save, ...labels }: NumberProps): ReactNode {
  const saveText = async (text: string): Promise<void> => {
    if (!text || !range.safeParse(Number(text)).success) {
      throw new Error(`Give a number from ${range.minValue} to ${range.maxValue}.`);
    }
    await save(Number(text));
  };
  return <TextField {...labels} type="number" value={String(value)} save={saveText} />;
}
