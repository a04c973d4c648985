import { useEffect, useState, type ReactNode } from 'react';
import { VOICES, type VoiceSettings } from '../../electron/contract/voice';
import { ChoiceField } from '../controls/fields';
import { changeSettings, useApp } from '../engine/app-state';
import { attempt } from '../notices/store';
import { listSpeakers } from './player';
import { ReadAloud } from './read-aloud';
import { VoiceDownload } from './voice-download';

const SAMPLE = 'Priya will send the report by Friday 13 March. The budget is $42,000.';
const SPEEDS = [0.75, 0.9, 1, 1.1, 1.25, 1.5];

export function VoiceSettingsSection(): ReactNode {
  const voice = useApp(({ settings }) => settings.voice);
  const [outputs, setOutputs] = useState<string[]>([]);
  useEffect(() => {
    const named = (all: MediaDeviceInfo[]): string[] =>
      all.filter(({ label, deviceId }) => label && deviceId !== 'default').map(({ label }) => label);
    const list = (): void => attempt(listSpeakers().then((all) => setOutputs(named(all))));
    list();
    navigator.mediaDevices.addEventListener('devicechange', list);
    return () => navigator.mediaDevices.removeEventListener('devicechange', list);
  }, []);
  const save = (change: Partial<VoiceSettings>): Promise<void> =>
    changeSettings({ voice: { ...voice, ...change } });
  return (
    <section>
      <h2>Spoken answers</h2>
      <ChoiceField
        label="Speak answers"
        hint="During a recording, the others may hear them too."
        value={voice.muted ? 'never' : voice.whileRecording ? 'always' : 'afterwards'}
        choices={[
          ['afterwards', 'Except during a recording'],
          ['always', 'Always'],
          ['never', 'Never'],
        ]}
        save={(when) => save({ muted: when === 'never', whileRecording: when === 'always' })}
      />
      <ChoiceField
        label="Voice"
        hint="Each is downloaded on first use. Kokoro sounds best, and starts later."
        value={voice.id}
        choices={VOICES.map(({ id, name }) => [id, name])}
        save={(id) => save({ id })}
      />
      <ChoiceField
        label="Speed"
        value={String(voice.speed)}
        choices={SPEEDS.map((speed) => [String(speed), speed === 1 ? 'Normal' : `${speed}×`])}
        save={(speed) => save({ speed: Number(speed) })}
      />
      <ChoiceField
        label="Output"
        value={voice.output ?? ''}
        choices={[['', 'System default'], ...outputs.map((name): [string, string] => [name, name])]}
        save={(name) => save({ output: name || null })}
      />
      <ChoiceField
        label="Start of speech"
        hint="If the voice stutters on a busy computer, let it start later."
        value={voice.preset}
        choices={[
          ['aggressive', 'Soonest'],
          ['balanced', 'Balanced'],
          ['conservative', 'Steadiest'],
        ]}
        save={(preset) => save({ preset })}
      />
      <ReadAloud text={SAMPLE}>Try the voice</ReadAloud>
      <VoiceDownload />
    </section>
  );
}
