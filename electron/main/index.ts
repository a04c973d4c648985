import { app, dialog } from 'electron';
import { messageOf } from '../contract/errors';
import { createEngine } from '../engine';
import { homeFolder } from '../store/home';
import { drawAttention } from './attention';
import { reviveAudioService } from './audio-service';
import { keepCaptions } from './captions';
import { connectWindow } from './ipc';
import { keepMenu } from './menu';
import { acceptImports, audioResponse } from './library';
import { offerLoopback } from './loopback';
import { registerScheme, servePage } from './origin';
import { profileFolder } from './profile';
import { finishBeforeQuitting, stayAwakeWhileRecording } from './quit';
import { restrictSession, shutPagesIn } from './security';
import { Shell } from './shell';
import { keepShortcut } from './shortcut';
import { keepTray } from './tray';
import { utilityLauncher } from './utility-launcher';
import { openWindow } from './window';

const distFolder = __dirname;
/** In an installed app, the workers and what they read lie beside the archive. */
const engineFolder = distFolder.replace(/app\.asar(?=[\\/]dist$)/, 'app.asar.unpacked');

async function start(): Promise<void> {
  app.setPath('userData', profileFolder(homeFolder()));
  if (!app.requestSingleInstanceLock()) return app.quit();
  registerScheme();
  shutPagesIn();
  await app.whenReady();

  const engine = createEngine({ distFolder: engineFolder, launch: utilityLauncher(engineFolder) });
  servePage(distFolder, (request) => audioResponse(engine, request));
  restrictSession();
  const window = openWindow(distFolder);
  offerLoopback(window, engine);
  connectWindow(window, engine);
  finishBeforeQuitting(window, engine);
  stayAwakeWhileRecording(engine);
  const shell = new Shell(window, engine, await engine.call('getState', {}));
  // Electron's own answer is a dialog that blocks this process, and with it the recording.
  for (const kind of ['uncaughtException', 'unhandledRejection']) {
    process.on(kind, (error: unknown) => {
      console.error(error instanceof Error ? error.stack?.replace(error.message, '…') : kind);
      shell.tell(`Something went wrong inside Earmark (${messageOf(error)}). Your meetings are saved.`);
    });
  }
  acceptImports(shell);
  reviveAudioService(shell);
  drawAttention(shell);
  keepMenu(shell);
  keepTray(shell);
  keepShortcut(shell);
  keepCaptions(shell, distFolder);
  app.on('second-instance', () => shell.reveal()).on('activate', () => shell.reveal());
  // A meeting that cannot be finished now stays marked as interrupted, with a button that tries again.
  engine.recover().catch(() => {});
  engine.keepTidy();
}

start().catch((error: unknown) => {
  console.error(messageOf(error));
  dialog.showErrorBox('Earmark cannot start', messageOf(error));
  app.exit(1);
});
