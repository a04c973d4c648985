import { app, Menu, shell as system, type MenuItemConstructorOptions } from 'electron';
import type { AppState } from '../contract/events';
import { homeFolder } from '../store/home';
import { chooseImports } from './library';
import type { Shell } from './shell';

const IS_MAC = process.platform === 'darwin';
const SEPARATOR = { type: 'separator' } as const;

/** All of the state that a menu shows. */
export function menuState({ recording, settings }: AppState): {
  phase?: string;
  paused: boolean;
  captions: boolean;
} {
  return { phase: recording?.phase, paused: recording?.paused === true, captions: settings.desktop.captions };
}

/** The items that the menu bar and the tray share. */
export function recordingItems(shell: Shell, accelerator?: string): MenuItemConstructorOptions[] {
  const { phase, paused, captions } = menuState(shell.state);
  return [
    {
      id: 'record',
      label: phase ? 'Stop Recording' : 'Start Recording',
      accelerator,
      enabled: phase !== 'finishing',
      click: () => shell.toggleRecording(),
    },
    {
      id: 'pause',
      label: paused ? 'Resume Recording' : 'Pause Recording',
      enabled: phase === 'recording',
      click: () => shell.attempt(shell.engine.call('pauseRecording', { paused: !paused })),
    },
    {
      id: 'captions',
      label: 'Captions While Recording',
      type: 'checkbox',
      checked: captions,
      click: () => shell.change({ captions: !captions }),
    },
  ];
}

function template(shell: Shell): MenuItemConstructorOptions[] {
  const page = (
    id: Parameters<Shell['show']>[0],
    label: string,
    key: string,
  ): MenuItemConstructorOptions => ({
    id,
    label,
    accelerator: `CommandOrControl+${key}`,
    click: () => shell.show(id),
  });
  const settings = page('settings', 'Settings…', ',');
  const appMenu: MenuItemConstructorOptions = {
    label: app.name,
    submenu: [
      { role: 'about' },
      SEPARATOR,
      settings,
      SEPARATOR,
      { role: 'services' },
      SEPARATOR,
      { role: 'hide' },
      { role: 'hideOthers' },
      { role: 'unhide' },
      SEPARATOR,
      { role: 'quit' },
    ],
  };
  return [
    ...(IS_MAC ? [appMenu] : []),
    {
      label: '&File',
      submenu: [
        ...recordingItems(shell, 'CommandOrControl+R'),
        {
          id: 'import',
          label: 'Import…',
          accelerator: 'CommandOrControl+O',
          click: () => chooseImports(shell),
        },
        SEPARATOR,
        ...(IS_MAC ? [{ role: 'close' } as const] : [settings, SEPARATOR, { role: 'quit' } as const]),
      ],
    },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        page('search', 'Search All Meetings', 'K'),
        page('home', 'Home', '1'),
        page('ask', 'Ask All Meetings', '2'),
        page('actions', 'Open Actions', '3'),
        page('models', 'Models', '4'),
        SEPARATOR,
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        SEPARATOR,
        { role: 'togglefullscreen' },
        { role: 'toggleDevTools', visible: Boolean(process.env.EARMARK_DEBUG) },
      ],
    },
    { role: 'windowMenu' },
    {
      role: 'help',
      submenu: [
        { label: 'Open the Data Folder', click: () => void system.openPath(homeFolder()) },
        ...(IS_MAC ? [] : [{ role: 'about' } as const]),
      ],
    },
  ];
}

export function keepMenu(shell: Shell): void {
  app.setAboutPanelOptions({ applicationName: app.name, applicationVersion: app.getVersion() });
  shell.follow(menuState, () => Menu.setApplicationMenu(Menu.buildFromTemplate(template(shell))));
}
