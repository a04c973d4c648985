import './models.css';
import type { ReactNode } from 'react';
import type { ModelInfo } from '../../electron/contract/models';
import { Page } from '../controls/page';
import { AddModel } from './add-model';
import { useModels } from './catalogue';
import { ModelRow } from './model-row';
import { ServerSigns } from './server-signs';
import { SpeechBanner } from './speech-banner';
import { SpeechServer } from './speech-server';

function ModelSection({ title, models }: { title: string; models: ModelInfo[] }): ReactNode {
  return (
    <section>
      <h2>{title}</h2>
      <ul>
        {models.map((model) => (
          <ModelRow key={model.id} model={model} />
        ))}
      </ul>
    </section>
  );
}

export function ModelLibrary(): ReactNode {
  const models = useModels();
  const speech = models.filter(({ kind }) => kind === 'speech');
  const voices = models.filter(({ kind }) => kind === 'voice');
  const others = models.filter(
    ({ kind, installed }) => !['speech', 'voice', 'speaker'].includes(kind) && installed,
  );
  const speakers = models.filter(({ kind }) => kind === 'speaker');
  return (
    <Page
      title="Models"
      lead="Larger models make fewer mistakes, and run slower. You can switch during a meeting."
    >
      <div className="model-notes">
        <ServerSigns />
        <SpeechBanner />
      </div>
      <div className="sections">
        <ModelSection title="Speech" models={speech} />
        <AddModel listed={models} />
        <SpeechServer />
        <ModelSection title="Voices" models={voices} />
        <ModelSection title="Telling speakers apart" models={speakers} />
        {others.length > 0 && <ModelSection title="Used for facts" models={others} />}
      </div>
    </Page>
  );
}
