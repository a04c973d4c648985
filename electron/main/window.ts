import { join } from 'node:path';
import { BrowserWindow, Menu, nativeTheme, type WebPreferences } from 'electron';
import { afterAwake } from '../workers/awake-timer';
import { PAGE_URL } from './origin';
import { recallWindow, rememberWindow } from './window-state';

/** Keeps a page that crashes on load from spinning. */
const RELOAD_EVERY_MS = 2000;
/** Chromium has waited some seconds itself before it calls a page unresponsive. */
const HUNG_MS = 10_000;

export function pagePreferences(distFolder: string): WebPreferences {
  return {
    preload: join(distFolder, 'preload.js'),
    contextIsolation: true,
    sandbox: true,
    nodeIntegration: false,
    spellcheck: false,
  };
}

/** The meeting lives in this process, so a new page finds everything as it was. */
export function revive(window: BrowserWindow): void {
  const { webContents } = window;
  let reloadMs = -Infinity;
  let spare = (): void => {};
  webContents.on('render-process-gone', () => {
    spare();
    reloadMs = Math.max(performance.now(), reloadMs + RELOAD_EVERY_MS);
    setTimeout(() => window.isDestroyed() || webContents.reload(), reloadMs - performance.now());
  });
  webContents.on('responsive', () => spare());
  webContents.on('unresponsive', () => {
    spare();
    spare = afterAwake(HUNG_MS, () => window.isDestroyed() || webContents.forcefullyCrashRenderer());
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
  revive(window);
  window.webContents.on('context-menu', (_, { isEditable, selectionText }) => {
    if (isEditable) Menu.buildFromTemplate([{ role: 'cut' }, { role: 'copy' }, { role: 'paste' }]).popup();
    else if (selectionText) Menu.buildFromTemplate([{ role: 'copy' }]).popup();
  });
  // A load is rejected when a reload overtakes it, which needs no answer.
  window.loadURL(PAGE_URL).catch(() => {});
  return window;
}
