import type { ReactNode } from 'react';
import { SERVER_MODEL } from '../../electron/contract/models';
import { audioDestination } from '../../electron/contract/settings';
import { formatBytes } from '../controls/format';
import { useApp } from '../engine/app-state';
import { attempt } from '../notices/store';
import { chooseSpeechModel, modelName, useModels } from './catalogue';

interface Looks {
  id?: string;
  className?: string;
}

interface Props extends Looks {
  value: string;
  onChange: (model: string) => void;
}

export function ModelSelect({ value, onChange, ...looks }: Props): ReactNode {
  const models = useModels().filter(
    ({ id, kind, setAside }) => kind === 'speech' && (!setAside || id === value),
  );
  const server = useApp(({ settings }) => audioDestination({ ...settings, speechModel: SERVER_MODEL }));
  const isListed = models.some(({ id }) => id === value) || (server && value === SERVER_MODEL);
  return (
    <select
      {...looks}
      aria-label="Speech model"
      value={value}
      onChange={({ target }) => onChange(target.value)}
    >
      {!isListed && <option value={value}>{modelName(models, value)}</option>}
      {models.map(({ id, name, installed, bytes }) => (
        <option key={id} value={id}>
          {installed || id === value ? name : `${name} (${formatBytes(bytes)} to download)`}
        </option>
      ))}
      {server && (
        <option value={SERVER_MODEL}>
          {value === SERVER_MODEL ? modelName(models, value) : `Send audio to ${server}`}
        </option>
      )}
    </select>
  );
}

/** Changes the model in use, also in the middle of a meeting. */
export function ModelPicker(looks: Looks): ReactNode {
  const chosen = useApp(({ settings }) => settings.speechModel);
  return <ModelSelect {...looks} value={chosen} onChange={(model) => attempt(chooseSpeechModel(model))} />;
}
