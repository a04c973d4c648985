import type { ReactNode } from 'react';
import { formatBytes } from '../controls/format';
import { useApp } from '../engine/app-state';
import { attempt } from '../notices/store';
import { chooseSpeechModel, useModels } from './catalogue';

interface Looks {
  id?: string;
  className?: string;
}

interface Props extends Looks {
  value: string;
  onChange: (model: string) => void;
}

export function ModelSelect({ value, onChange, ...looks }: Props): ReactNode {
  const models = useModels().filter(({ kind }) => kind === 'speech');
  return (
    <select
      {...looks}
      aria-label="Speech model"
      value={value}
      onChange={({ target }) => onChange(target.value)}
    >
      {!models.some(({ id }) => id === value) && <option value={value}>{value}</option>}
      {models.map(({ id, name, installed, bytes }) => (
        <option key={id} value={id}>
          {installed || id === value ? name : `${name} (${formatBytes(bytes)} to download)`}
        </option>
      ))}
    </select>
  );
}

/** Changes the model in use, also in the middle of a meeting. */
export function ModelPicker(looks: Looks): ReactNode {
  const chosen = useApp(({ settings }) => settings.speechModel);
  return <ModelSelect {...looks} value={chosen} onChange={(model) => attempt(chooseSpeechModel(model))} />;
}
