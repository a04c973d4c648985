import { ipcMain, type BrowserWindow } from 'electron';
import { IPC_CHANNELS } from '../contract/messages';
import type { Engine } from '../engine';
import { audioIdOf, audioReply } from '../server/audio';
import { isOwnPage } from './origin';

/** The paths come from the preload script, which takes them only from files that the user chose or dropped. */
export function acceptImports({ webContents }: BrowserWindow, engine: Engine): void {
  ipcMain.on(IPC_CHANNELS.import, ({ sender, senderFrame }, path: unknown, name: unknown) => {
    if (sender !== webContents || senderFrame?.parent || !isOwnPage(senderFrame?.url)) return;
    void engine.importFile(String(path), { name: String(name) });
  });
}

/** Undefined for a request that is not for a meeting's audio. */
export function audioResponse(engine: Engine, request: Request): Response | undefined {
  const id = audioIdOf(new URL(request.url).pathname);
  if (!id) return undefined;
  const { body, ...init } = audioReply(engine, id, request.headers.get('Range'));
  const parts = (async function* () {
    yield* body;
  })();
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const step = await parts.next();
      if (step.done) controller.close();
      else controller.enqueue(step.value);
    },
  });
  return new Response(stream, init);
}
