import { Menu, Tray } from 'electron';
import { menuState, recordingItems } from './menu';
import type { Shell } from './shell';
import { trayIcon, type TrayLook } from './tray-icon';

const TIPS: Record<TrayLook, string> = {
  idle: 'Earmark',
  recording: 'Earmark is recording',
  paused: 'Earmark is paused',
};

export function keepTray(shell: Shell): void {
  let tray: Tray | undefined;
  shell.follow(
    (state) => state.settings.desktop.tray && menuState(state),
    (shown) => {
      if (!shown) {
        tray?.destroy();
        tray = undefined;
        return;
      }
      const look = shown.phase !== 'recording' ? 'idle' : shown.paused ? 'paused' : 'recording';
      const icon = trayIcon(look);
      // On macOS a click opens the menu.
      tray ??= new Tray(icon).on('click', () => process.platform === 'darwin' || shell.reveal());
      tray.setImage(icon);
      tray.setToolTip(TIPS[look]);
      tray.setContextMenu(
        Menu.buildFromTemplate([
          ...recordingItems(shell),
          { type: 'separator' },
          { label: 'Show Earmark', click: () => shell.reveal() },
          { role: 'quit' },
        ]),
      );
    },
  );
}
