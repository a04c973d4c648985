import { join } from 'node:path';
import { BrowserWindow, Menu, nativeTheme, type WebPreferences } from 'electron';
import { PAGE_URL } from './origin';
import { recallWindow, rememberWindow } from './window-state';

/** Keeps a page that crashes on load from spinning. */
const RELOAD_DELAY_MS = 500;

export function pagePreferences(distFolder: string): WebPreferences {
  return {
    preload: join(distFolder, 'preload.js'),
    contextIsolation: true,
    sandbox: true,
    nodeIntegration: false,
    spellcheck: false,
  };
}

/** Keeps a window on its own page. */
export function shutIn(window: BrowserWindow): void {
  const { webContents } = window;
  webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  webContents.on('will-navigate', (event) => event.preventDefault());
  // The meeting lives in this process, so a new page finds everything as it was.
  webContents.on('render-process-gone', () => {
    setTimeout(() => window.isDestroyed() || webContents.reload(), RELOAD_DELAY_MS);
  });
}

export function openWindow(distFolder: string): BrowserWindow {
  const { bounds, maximized } = recallWindow('window');
  const window = new BrowserWindow({
    title: 'Earmark',
    width: 1180,
    height: 760,
    ...bounds,
    minWidth: 380,
    minHeight: 420,
    // The page's own background, so that it does not flash.
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#1b1a18' : '#fdfcfa',
    autoHideMenuBar: true,
    webPreferences: pagePreferences(distFolder),
  });
  if (maximized) window.maximize();
  rememberWindow('window', window);
  shutIn(window);
  window.webContents.on('context-menu', (_, { isEditable, selectionText }) => {
    if (isEditable) Menu.buildFromTemplate([{ role: 'cut' }, { role: 'copy' }, { role: 'paste' }]).popup();
    else if (selectionText) Menu.buildFromTemplate([{ role: 'copy' }]).popup();
  });
  // A load is rejected when a reload overtakes it, which needs no answer.
  window.loadURL(PAGE_URL).catch(() => {});
  return window;
}
