import { Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { ActionButton } from '../controls/action-button';
import { Banner } from '../controls/banner';
import { ChoiceField } from '../controls/fields';
import { formatBytes } from '../controls/format';
import { changeSettings, useApp } from '../engine/app-state';
import { engine } from '../engine/client';
import { useQuery } from '../engine/query';

const CHOICES: [string, string][] = [
  ['', 'Until I delete the meeting'],
  ['365', 'For a year'],
  ['90', 'For 90 days'],
  ['30', 'For 30 days'],
  ['7', 'For a week'],
  ['0', 'Until it is transcribed'],
];

export function StorageSettings(): ReactNode {
  const days = useApp(({ settings }) => settings.keepAudioDays);
  const bytes = useQuery('getAudioUse', { keepAudioDays: null }, ['meeting', 'deleted']).data?.bytes;
  /** A choice that would remove audio at once waits here for the user's word. */
  const [asked, setAsked] = useState<{ keepAudioDays: number | null; expiring: number }>();

  const choose = async (choice: string): Promise<void> => {
    const keepAudioDays = choice ? Number(choice) : null;
    const { expiring } = await engine.call('getAudioUse', { keepAudioDays });
    setAsked(expiring > 0 ? { keepAudioDays, expiring } : undefined);
    if (expiring === 0) await changeSettings({ keepAudioDays });
  };
  const actions = asked && (
    <div className="choose-and-go">
      <ActionButton
        run={() => changeSettings({ keepAudioDays: asked.keepAudioDays }).then(() => setAsked(undefined))}
      >
        Remove the audio
      </ActionButton>
      <button className="button" onClick={() => setAsked(undefined)}>
        Keep it
      </button>
    </div>
  );
  const use = bytes ? ` It now takes ${formatBytes(Math.max(bytes, 1e6))}.` : '';
  return (
    <section>
      <h2>Storage</h2>
      <ChoiceField
        label="Keep audio"
        hint={`Transcripts, facts and notes stay. Playing a meeting needs its audio.${use}`}
        value={String((asked ? asked.keepAudioDays : days) ?? '')}
        choices={CHOICES}
        save={choose}
      />
      {asked && (
        <Banner
          icon={Trash2}
          tone="caution"
          title={`This removes the audio of ${asked.expiring} ${asked.expiring === 1 ? 'meeting' : 'meetings'} now`}
          action={actions}
        >
          That cannot be undone.
        </Banner>
      )}
    </section>
  );
}
