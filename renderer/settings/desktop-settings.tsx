import type { ReactNode } from 'react';
import { RECORD_SHORTCUTS, type DesktopSettings as Desktop } from '../../electron/contract/desktop';
import { ChoiceField } from '../controls/fields';
import { changeSettings, useApp } from '../engine/app-state';

const isMac = navigator.userAgent.includes('Macintosh');

function keysOf(accelerator: string): string {
  return accelerator
    .replace('CommandOrControl', isMac ? 'Command' : 'Ctrl')
    .replace('Alt', isMac ? 'Option' : 'Alt');
}

/** A browser has no tray, shortcut or second window. */
export function DesktopSettings(): ReactNode {
  const desktop = useApp(({ settings }) => settings.desktop);
  if (!window.earmark) return null;
  const save = (changes: Partial<Desktop>): Promise<void> =>
    changeSettings({ desktop: { ...desktop, ...changes } });
  const onOff = (name: 'captions' | 'tray', label: string, hint: string): ReactNode => (
    <ChoiceField
      label={label}
      hint={hint}
      value={desktop[name] ? 'on' : 'off'}
      choices={[
        ['on', 'Shown'],
        ['off', 'Hidden'],
      ]}
      save={(value) => save({ [name]: value === 'on' })}
    />
  );
  return (
    <section>
      <h2>Desktop</h2>
      <ChoiceField<NonNullable<Desktop['shortcut']> | 'none'>
        label="Shortcut"
        hint="Starts and stops a recording from any program."
        value={desktop.shortcut ?? 'none'}
        choices={[
          ...RECORD_SHORTCUTS.map((keys): [typeof keys, string] => [keys, keysOf(keys)]),
          ['none', 'None'],
        ]}
        save={(value) => save({ shortcut: value === 'none' ? null : value })}
      />
      {onOff('captions', 'Captions', 'A small window that stays on top of your call while you record.')}
      {onOff('tray', isMac ? 'Menu bar icon' : 'Tray icon', 'It turns red while you record.')}
    </section>
  );
}
