import { BrowserWindow, screen } from 'electron';
import type { EngineEvent } from '../contract/events';
import { IPC_CHANNELS } from '../contract/messages';
import { PAGE_URL } from './origin';
import type { Shell } from './shell';
import { pagePreferences, revive } from './window';
import { recallWindow, rememberWindow } from './window-state';

/** Three lines of text. */
const SIZE = { width: 600, height: 96 };
const MARGIN = 48;
const EVENTS_REPLAYED = 30;

function openCaptions(distFolder: string): BrowserWindow {
  const area = screen.getPrimaryDisplay().workArea;
  const window = new BrowserWindow({
    ...SIZE,
    x: Math.round(area.x + (area.width - SIZE.width) / 2),
    y: area.y + area.height - SIZE.height - MARGIN,
    ...recallWindow('captions').bounds,
    title: 'Earmark captions',
    minWidth: 260,
    minHeight: 48,
    frame: false,
    show: false,
    alwaysOnTop: true,
    skipTaskbar: true,
    minimizable: false,
    maximizable: false,
    fullscreenable: false,
    backgroundColor: '#151412',
    webPreferences: { ...pagePreferences(distFolder), backgroundThrottling: false },
  });
  // Calls are often held in full screen.
  window.setVisibleOnAllWorkspaces(true, { visibleOnFullScreen: true, skipTransformProcessType: true });
  revive(window);
  rememberWindow('captions', window);
  window.once('ready-to-show', () => window.showInactive());
  window.loadURL(`${PAGE_URL}captions.html`).catch(() => {});
  return window;
}

/** Keeps the caption window open during a recording, if it is wanted. It is told things, and can ask nothing. */
export function keepCaptions(shell: Shell, distFolder: string): void {
  let window: BrowserWindow | undefined;
  /** The last finals, for a window that opens in mid-meeting. */
  let recent: EngineEvent[] = [];
  const send = (event: EngineEvent): void => window?.webContents.send(IPC_CHANNELS.event, event);

  shell.engine.subscribe((event) => {
    if (event.type === 'listening') recent = [];
    if (event.type === 'segment' && event.final) recent = [...recent.slice(1 - EVENTS_REPLAYED), event];
    if (event.type === 'segment' || event.type === 'state') send(event);
  });
  shell.follow(
    ({ recording, settings }) => recording !== null && settings.desktop.captions,
    (isWanted) => {
      const open = window;
      window = undefined;
      open?.close();
      if (!isWanted) return;
      const opened = (window = openCaptions(distFolder));
      opened.webContents.on('did-finish-load', () => {
        for (const event of [{ type: 'state', state: shell.state } as const, ...recent]) send(event);
      });
      const onClose = (): void => {
        if (window !== opened) return;
        window = undefined;
        shell.change({ captions: false });
      };
      opened.on('close', onClose).webContents.on('destroyed', onClose);
    },
  );
}
