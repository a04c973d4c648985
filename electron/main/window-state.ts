import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { app, screen, type BrowserWindow } from 'electron';
import * as z from 'zod';
import { onScreen, type Bounds } from './bounds';

const SETTLE_MS = 300;

const stateSchema = z.object({
  bounds: z.object({ x: z.int(), y: z.int(), width: z.int().positive(), height: z.int().positive() }),
  maximized: z.boolean(),
});

const pathOf = (name: string): string => join(app.getPath('userData'), `${name}-state.json`);

/** Where the window was left. A file that is missing or damaged only costs that. */
export function recallWindow(name: string): { bounds?: Bounds; maximized: boolean } {
  try {
    const { bounds, maximized } = stateSchema.parse(JSON.parse(readFileSync(pathOf(name), 'utf8')));
    const displays = [screen.getPrimaryDisplay(), ...screen.getAllDisplays()];
    return {
      bounds: onScreen(
        bounds,
        displays.map(({ workArea }) => workArea),
      ),
      maximized,
    };
  } catch {
    return { maximized: false };
  }
}

export function rememberWindow(name: string, window: BrowserWindow): void {
  let timer: NodeJS.Timeout | undefined;
  const save = (): void => {
    clearTimeout(timer);
    if (window.isDestroyed() || window.isMinimized() || window.isFullScreen()) return;
    const state = { bounds: window.getNormalBounds(), maximized: window.isMaximized() };
    try {
      writeFileSync(pathOf(name), JSON.stringify(state));
    } catch {
      // A full disk is reported where it matters, by the recording.
    }
  };
  const saveSoon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(save, SETTLE_MS);
  };
  window.on('resize', saveSoon).on('move', saveSoon).on('maximize', saveSoon).on('unmaximize', saveSoon);
  window.on('close', save);
}
