import './models.css';
import type { ReactNode } from 'react';
import { ActionButton } from '../controls/action-button';
import { formatBytes } from '../controls/format';
import { Page } from '../controls/page';
import { useApp } from '../engine/app-state';
import { chooseSpeechModel, useModels } from './catalogue';
import { SpeechBanner } from './speech-banner';

export function ModelLibrary(): ReactNode {
  const chosen = useApp(({ settings }) => settings.speechModel);
  const models = useModels().filter(({ kind }) => kind === 'speech');
  return (
    <Page title="Models" lead="A larger model makes fewer mistakes, and needs a faster computer.">
      <SpeechBanner />
      <ul className="models">
        {models.map(({ id, name, bytes, licence, installed }) => (
          <li key={id} className="model">
            <div>
              <h2>{name}</h2>
              <p className="meta">
                {formatBytes(bytes)} · {licence}
              </p>
            </div>
            {id === chosen ? (
              <span className="tag">In use</span>
            ) : (
              <ActionButton run={() => chooseSpeechModel(id)}>
                {installed ? 'Use' : 'Download and use'}
              </ActionButton>
            )}
          </li>
        ))}
      </ul>
    </Page>
  );
}
