import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { EngineEvent } from '../contract/events';
import { IPC_CHANNELS, type Bridge, type Reply } from '../contract/messages';

const callAsJson = (name: string, params: unknown): Promise<string> =>
  ipcRenderer.invoke(IPC_CHANNELS.call, name, params);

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
    if (path) ipcRenderer.send(IPC_CHANNELS.import, path, file.name);
    return Boolean(path);
  },
};

contextBridge.exposeInMainWorld('earmark', bridge);
