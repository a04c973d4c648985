import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { EngineEvent } from '../contract/events';
import { FILE_PROOF_BYTES, IPC_CHANNELS, type Bridge, type Reply } from '../contract/messages';

const callAsJson = (name: string, params: unknown): Promise<string> =>
  ipcRenderer.invoke(IPC_CHANNELS.call, name, params);

/** Keeps dropped files in their order. */
let importing = Promise.resolve();

async function sendFile(file: File, path: string): Promise<void> {
  // A folder cannot be read. The main process says so.
  const read = async (part: Blob): Promise<Uint8Array> =>
    new Uint8Array(await part.arrayBuffer().catch(() => new ArrayBuffer(0)));
  const head = await read(file.slice(0, FILE_PROOF_BYTES));
  ipcRenderer.send(IPC_CHANNELS.import, { path, head, tail: await read(file.slice(-FILE_PROOF_BYTES)) });
}

const bridge: Bridge = {
  callAsJson,
  call: async (name, params) => JSON.parse(await callAsJson(name, params)) as Reply,
  subscribe(listener) {
    // The first argument holds ipcRenderer itself, which the page must never get.
    const forward = (_: unknown, event: EngineEvent): void => listener(event);
    ipcRenderer.on(IPC_CHANNELS.event, forward);
    ipcRenderer.send(IPC_CHANNELS.listen);
    return () => void ipcRenderer.removeListener(IPC_CHANNELS.event, forward);
  },
  importFile(file) {
    // Electron 29 brought `webUtils`, and 32 took the path off the file. A script cannot fake either.
    const path = webUtils
      ? webUtils.getPathForFile(file)
      : (Reflect.get(File.prototype, 'path', file) as string);
    if (path) importing = importing.then(() => sendFile(file, path));
    return Boolean(path);
  },
};

contextBridge.exposeInMainWorld('earmark', bridge);
