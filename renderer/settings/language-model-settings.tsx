import { Check, Download, Loader, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import {
  languageModelSettingsSchema,
  type LanguageModelSettings as Values,
} from '../../electron/contract/settings';
import { Banner } from '../controls/banner';
import { DownloadBar } from '../controls/download-bar';
import { formatBytes } from '../controls/format';
import { appState, changeSettings, useApp } from '../engine/app-state';
import { engine } from '../engine/client';
import { useQuery } from '../engine/query';
import { useModels } from '../models/catalogue';
import { ChoiceField, NumberField, TextField } from '../controls/fields';
import { KeyField } from './key-field';

/** A failure arrives in the state, where `Status` shows it. */
function prepare(): void {
  engine.call('prepareLanguageModel', {}).catch(() => {});
}

async function change(changes: Partial<Values>): Promise<void> {
  const languageModel = { ...appState().settings.languageModel, ...changes };
  await changeSettings({ languageModel });
  // A download of a gigabyte waits for its own button.
  if (languageModel.backend === 'server' && languageModel.serverUrl) prepare();
}

function Status({ values }: { values: Values }): ReactNode {
  const state = useQuery('getLanguageModelState', {}, ['language-model', 'state']).data;
  const model = useModels().find(({ id }) => id === values.model);
  const button = (label: string): ReactNode => (
    <button className="button" onClick={prepare}>
      {label}
    </button>
  );
  switch (state?.status) {
    case 'idle':
      if (values.backend === 'server') return values.serverUrl && button('Test the server');
      return button(
        model && !model.installed ? `Download it (${formatBytes(model.bytes)})` : 'Test the model',
      );
    case 'downloading':
      return (
        <Banner icon={Download} title="Downloading the language model">
          <DownloadBar progress={state} />
        </Banner>
      );
    case 'loading':
      return <Banner icon={Loader} title="Getting the language model ready" />;
    case 'ready':
    case 'working':
      return <Banner icon={Check} title="The language model is ready" />;
    case 'failed':
      return (
        <Banner
          icon={TriangleAlert}
          tone="problem"
          title="The language model failed"
          action={button('Try again')}
        >
          {state.message}
        </Banner>
      );
    default:
      return null;
  }
}

export function LanguageModelSettings(): ReactNode {
  const values = useApp(({ settings }) => settings.languageModel);
  const { backend } = values;
  return (
    <section>
      <h2>Language model</h2>
      <ChoiceField
        label="Use a language model"
        hint="It words facts better, finds more of them, writes the notes, and reads other languages."
        value={backend}
        choices={[
          ['off', 'No'],
          ['embedded', 'On this computer'],
          ['server', 'On a server that I name'],
        ]}
        save={(choice) => change({ backend: choice })}
      />
      {backend === 'embedded' && (
        <TextField
          label="Model"
          hint="Leave it empty for Earmark's choice, or give the path of a GGUF file."
          value={values.model}
          save={(model) => change({ model: model || languageModelSettingsSchema.parse({}).model })}
        />
      )}
      {backend === 'server' && (
        <>
          <TextField
            label="Server address"
            hint="Ollama, llama.cpp, LM Studio or any OpenAI-compatible server. The transcript is sent there."
            placeholder="http://localhost:11434/v1"
            value={values.serverUrl}
            save={(serverUrl) => change({ serverUrl })}
          />
          <TextField
            label="Model on the server"
            placeholder="The first that it lists"
            value={values.serverModel}
            save={(serverModel) => change({ serverModel })}
          />
          <KeyField
            server="language"
            address={values.serverUrl}
            saved={values.savedKey}
            onChanged={prepare}
          />
        </>
      )}
      {backend !== 'off' && (
        <>
          <NumberField
            label="Longest wait for a reply (seconds)"
            value={values.timeoutSeconds}
            range={languageModelSettingsSchema.shape.timeoutSeconds.unwrap()}
            save={(timeoutSeconds) => change({ timeoutSeconds })}
          />
          <Status values={values} />
        </>
      )}
    </section>
  );
}
