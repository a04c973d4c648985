import { app, session, type BrowserWindow } from 'electron';
import { isOwnPage } from './origin';

/** Holds every page that the app ever makes to its own files. Call it before `ready`. */
export function shutPagesIn(): void {
  // Earmark's downloads go through Node. Chromium needs no name and no proxy, so it may look none up.
  app.commandLine.appendSwitch('host-resolver-rules', 'MAP * ~NOTFOUND');
  app.commandLine.appendSwitch('no-proxy-server');
  app.on('web-contents-created', (_, contents) => {
    const refuse = (event: { preventDefault(): void }): void => event.preventDefault();
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.on('will-navigate', refuse).on('will-redirect', refuse).on('will-attach-webview', refuse);
    // A content policy does not cover WebRTC.
    contents.setWebRTCIPHandlingPolicy('disable_non_proxied_udp');
  });
}

/** Until `allowSound`, no page has any permission. Electron's default is to grant them all. */
export function restrictSession(): void {
  const { defaultSession } = session;
  defaultSession.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  defaultSession.setPermissionCheckHandler(() => false);
  defaultSession.setDevicePermissionHandler(() => false);
  const urls = ['http', 'https', 'ws', 'wss'].map((scheme) => `${scheme}://*/*`);
  defaultSession.webRequest.onBeforeRequest({ urls: [...urls, 'file:///*'] }, (_, answer) =>
    answer({ cancel: true }),
  );
  // On Windows and Linux the spelling checker would fetch its dictionaries from Google.
  defaultSession.setSpellCheckerEnabled(false);
  if (process.platform !== 'darwin') defaultSession.setSpellCheckerLanguages([]);
}

/** This window alone may use a microphone, and capture the system's sound while a recording wants that. */
export function allowSound({ webContents }: BrowserWindow, wantsSystemSound: () => boolean): void {
  webContents.session.setPermissionRequestHandler((contents, permission, answer, details) => {
    const types = ('mediaTypes' in details && details.mediaTypes) || [];
    // Electron 25 asks for a display capture as media of no type. What is captured is decided in loopback.ts.
    const isCapture = permission === 'display-capture' || (permission === 'media' && types.length === 0);
    const isAllowed = isCapture
      ? wantsSystemSound()
      : permission === 'media' && types.every((type) => type === 'audio');
    answer(isAllowed && contents === webContents && isOwnPage(details.requestingUrl));
  });
  webContents.session.setPermissionCheckHandler((contents, permission, origin, { mediaType }) => {
    const isAllowed =
      (permission as string) === 'display-capture'
        ? wantsSystemSound()
        : permission === 'media' && mediaType === 'audio';
    return isAllowed && contents === webContents && isOwnPage(origin);
  });
}
