import type { ReactNode } from 'react';
import { vadSettingsSchema, type VadSettings } from '../../electron/contract/settings';
import { ActionButton } from '../controls/action-button';
import { changeSettings, useApp } from '../engine/app-state';
import { NumberField } from '../controls/fields';

const FIELDS: Record<keyof VadSettings, [label: string, hint: string]> = {
  paddingMs: ['Pause that ends a line (ms)', 'Longer gives fewer, longer lines, a little later.'],
  maxDurationMs: ['Longest line (ms)', 'Speech with no pause is cut at its quietest point.'],
  minDurationMs: ['Shortest speech (ms)', 'Anything shorter counts as a click or a cough.'],
  lookbackMs: ['Lookback (ms)', 'Audio kept from before speech is noticed, for a soft first word.'],
  speechThreshold: ['Speech threshold', 'From 0 to 1. Lower hears softer voices, and more noise.'],
  silenceThreshold: ['Silence threshold', 'Speech goes on until it falls below this.'],
  triggerWindowMs: ['Trigger window (ms)', 'The stretch in which speech must be heard to start a line.'],
  triggerShare: ['Trigger share', 'From 0 to 1. How much of that stretch must be speech.'],
};

export function DetectionSettings(): ReactNode {
  const vad = useApp(({ settings }) => settings.vad);
  return (
    <details>
      <summary>
        <h2>Voice detection</h2>
      </summary>
      <p className="meta">These apply from the next recording.</p>
      {(Object.keys(FIELDS) as (keyof VadSettings)[]).map((name) => (
        <NumberField
          key={name}
          label={FIELDS[name][0]}
          hint={FIELDS[name][1]}
          value={vad[name]}
          range={vadSettingsSchema.shape[name].unwrap()}
          save={(value) => changeSettings({ vad: { ...vad, [name]: value } })}
        />
      ))}
      <ActionButton run={() => changeSettings({ vad: vadSettingsSchema.parse({}) })}>
        Restore the defaults
      </ActionButton>
    </details>
  );
}
