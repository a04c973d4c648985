import type { ReactNode } from 'react';
import { formatBytes } from '../controls/format';
import { useApp } from '../engine/app-state';
import { attempt } from '../notices/store';
import { chooseSpeechModel, useModels } from './catalogue';

export function ModelPicker({ id, className }: { id?: string; className?: string }): ReactNode {
  const chosen = useApp(({ settings }) => settings.speechModel);
  const models = useModels().filter(({ kind }) => kind === 'speech');
  return (
    <select
      id={id}
      className={className}
      aria-label="Speech model"
      value={chosen}
      onChange={({ target }) => attempt(chooseSpeechModel(target.value))}
    >
      {!models.some((model) => model.id === chosen) && <option value={chosen}>{chosen}</option>}
      {models.map((model) => (
        <option key={model.id} value={model.id}>
          {model.name}
          {!model.installed && ` (download ${formatBytes(model.bytes)})`}
        </option>
      ))}
    </select>
  );
}
