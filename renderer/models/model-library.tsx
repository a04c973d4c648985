import './models.css';
import type { ReactNode } from 'react';
import { Page } from '../controls/page';
import { AddModel } from './add-model';
import { useModels } from './catalogue';
import { ModelRow } from './model-row';
import { ServerSigns } from './server-signs';
import { SpeechBanner } from './speech-banner';
import { SpeechServer } from './speech-server';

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
        <section>
          <h2>Speech</h2>
          <ul>
            {speech.map((model) => (
              <ModelRow key={model.id} model={model} />
            ))}
          </ul>
        </section>
        <AddModel listed={models} />
        <SpeechServer />
        <section>
          <h2>Voices</h2>
          <ul>
            {voices.map((model) => (
              <ModelRow key={model.id} model={model} />
            ))}
          </ul>
        </section>
        <section>
          <h2>Telling speakers apart</h2>
          <ul>
            {speakers.map((model) => (
              <ModelRow key={model.id} model={model} />
            ))}
          </ul>
        </section>
        {others.length > 0 && (
          <section>
            <h2>Used for facts</h2>
            <ul>
              {others.map((model) => (
                <ModelRow key={model.id} model={model} />
              ))}
            </ul>
          </section>
        )}
      </div>
    </Page>
  );
}
