import { Mic } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { changeSettings, useApp } from '../engine/app-state';
import { engine, whenConnected } from '../engine/client';
import { attempt } from '../notices/store';
import { listMicrophones } from './microphone';

async function listNames(): Promise<string[]> {
  const list = await engine.call('listDevices', {});
  const names =
    list.capture === 'device'
      ? list.devices.map(({ name }) => name)
      : (await listMicrophones()).filter(({ deviceId }) => deviceId !== 'default').map(({ label }) => label);
  return [...new Set(names)].filter(Boolean);
}

export function DevicePicker(): ReactNode {
  const chosen = useApp(({ settings }) => settings.device);
  const isRecording = useApp(({ recording }) => recording !== null);
  const [names, setNames] = useState<string[]>();

  useEffect(() => {
    if (isRecording) return undefined;
    // Pressing Record reports whatever keeps the list from being read.
    const read = (): void => void listNames().then(setNames, () => setNames([]));
    navigator.mediaDevices.addEventListener('devicechange', read);
    const undo = whenConnected(read);
    return () => {
      navigator.mediaDevices.removeEventListener('devicechange', read);
      undo();
    };
  }, [isRecording]);

  return (
    <label
      className="device-picker"
      title={isRecording ? 'Stop recording to change the microphone' : undefined}
    >
      <Mic />
      <select
        className="quiet"
        aria-label="Microphone"
        value={chosen ?? ''}
        disabled={isRecording}
        onChange={({ target }) => attempt(changeSettings({ device: target.value || null }))}
      >
        <option value="">Default microphone</option>
        {names?.map((name) => (
          <option key={name} value={name}>
            {name}
          </option>
        ))}
        {chosen && !names?.includes(chosen) && (
          <option value={chosen}>{names ? `${chosen} (not found)` : chosen}</option>
        )}
      </select>
    </label>
  );
}
