import type { BrowserWindow } from 'electron';
import type { Engine } from '../engine';
import { isOwnPage } from './origin';
import { allowSound } from './security';

/** Answers the page's `getDisplayMedia` with what the computer plays. Linux records its monitor source instead. */
export function offerLoopback(window: BrowserWindow, engine: Engine): void {
  const { webContents } = window;
  let isWanted = false;
  allowSound(window, () => isWanted);
  // Chromium wants a click before it captures, but a recording may start from the tray or outlast a reload.
  const standInForClick = (): void => {
    if (isWanted && !webContents.isDestroyed()) webContents.executeJavaScript('0', true).catch(() => {});
  };
  engine.subscribe((event) => {
    if (event.type !== 'state') return;
    const wasWanted = isWanted;
    isWanted = event.state.recording?.system?.capture === 'page';
    if (!wasWanted) standInForClick();
  });
  webContents.on('dom-ready', standInForClick);

  webContents.session.setDisplayMediaRequestHandler(({ frame, securityOrigin }, answer) => {
    // The request must be given a picture too. It gets Earmark's own page, so the screen is never captured.
    if (isWanted && frame === webContents.mainFrame && isOwnPage(securityOrigin))
      answer({ video: frame, audio: 'loopback' });
    else answer(null);
  });
}
