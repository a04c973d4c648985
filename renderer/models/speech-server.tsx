import { Check, TriangleAlert } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { messageOf } from '../../electron/contract/errors';
import { SERVER_MODEL, type SelfTest } from '../../electron/contract/models';
import { speechServerSchema, type SpeechServerSettings } from '../../electron/contract/settings';
import { ActionButton } from '../controls/action-button';
import { Banner } from '../controls/banner';
import { ChoiceField, TextField } from '../controls/fields';
import { appState, changeSettings, useApp } from '../engine/app-state';
import { engine } from '../engine/client';
import { KeyField } from '../settings/key-field';
import { chooseSpeechModel } from './catalogue';

export function SpeechServer(): ReactNode {
  const { url, model, savedKey, interims } = useApp(({ settings }) => settings.speechServer);
  const isChosen = useApp(({ settings }) => settings.speechModel === SERVER_MODEL);
  const [outcome, setOutcome] = useState<SelfTest | { problem: string }>();
  const [wasChosen] = useState(isChosen);

  const change = (changes: Partial<SpeechServerSettings>): Promise<void> => {
    setOutcome(undefined);
    return changeSettings({ speechServer: { ...appState().settings.speechServer, ...changes } });
  };
  const test = (): Promise<void> =>
    engine
      .call('measureModel', { id: SERVER_MODEL })
      .then(setOutcome, (error: unknown) => setOutcome({ problem: messageOf(error) }));

  return (
    <details open={wasChosen}>
      <summary>
        <h2>Transcribe on another computer</h2>
      </summary>
      <TextField
        label="Server address"
        hint="An OpenAI-compatible transcription server. While it is in use, your audio is sent there."
        placeholder="http://my-desktop:8000/v1"
        value={url}
        save={(text) => change({ url: text })}
      />
      <TextField
        label="Model on the server"
        value={model}
        save={(text) => change({ model: text || speechServerSchema.parse({}).model })}
      />
      <KeyField server="speech" address={url} saved={savedKey} onChanged={() => setOutcome(undefined)} />
      <ChoiceField
        label="Show words"
        hint="Showing them as they are spoken sends each sentence several times, which a paid service bills."
        value={interims ? 'live' : 'final'}
        choices={[
          ['live', 'As they are spoken'],
          ['final', 'After each pause'],
        ]}
        save={(choice) => change({ interims: choice === 'live' })}
      />
      <div className="button-row">
        <ActionButton run={test} busyLabel="Testing…">
          Test the server
        </ActionButton>
        {url && !isChosen && (
          <ActionButton run={() => chooseSpeechModel(SERVER_MODEL)}>Use the server</ActionButton>
        )}
      </div>
      {outcome &&
        ('problem' in outcome ? (
          <Banner icon={TriangleAlert} tone="problem" title="The server failed the test">
            {outcome.problem}
          </Banner>
        ) : (
          <Banner icon={Check} title="The server works">
            It heard <q>{outcome.text}</q> in the test clip.
          </Banner>
        ))}
    </details>
  );
}
