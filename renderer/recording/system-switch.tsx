import { Volume2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { changeSettings, useApp } from '../engine/app-state';
import { attempt } from '../notices/store';

export function SystemAudioSwitch(): ReactNode {
  const isOn = useApp(({ settings }) => settings.systemAudio);
  return (
    <label className="system-switch" title="Also record what this computer plays: the other side of a call">
      <Volume2 />
      System audio
      <input
        type="checkbox"
        role="switch"
        checked={isOn}
        aria-checked={isOn}
        onChange={({ target }) => attempt(changeSettings({ systemAudio: target.checked }))}
      />
    </label>
  );
}
