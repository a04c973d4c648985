import { create } from 'zustand';
import type { CommandResults, EngineClient } from '../../electron/contract/commands';
import type { EngineEvent } from '../../electron/contract/events';
import type { Reply } from '../../electron/contract/messages';
import { socketBridge } from './socket-bridge';

export const useConnection = create<'opening' | 'open' | 'lost'>(() => (window.earmark ? 'open' : 'opening'));

const bridge = window.earmark ?? socketBridge((isOpen) => useConnection.setState(isOpen ? 'open' : 'lost'));

// One subscription to the bridge, because each one costs a copy of every event in Electron.
const listeners = new Set<(event: EngineEvent) => void>();
bridge.subscribe((event) => listeners.forEach((listener) => listener(event)));

export const engine: EngineClient = {
  async call(name, params) {
    const reply = bridge.callAsJson
      ? (JSON.parse(await bridge.callAsJson(name, params)) as Reply)
      : await bridge.call(name, params);
    if ('error' in reply) throw new Error(reply.error);
    return reply.result as CommandResults[typeof name];
  },
  subscribe(listener) {
    listeners.add(listener);
    return () => void listeners.delete(listener);
  },
};

/** Runs `read` once connected, and again after each gap, in which events were missed. Returns its undoing. */
export function whenConnected(read: () => void): () => void {
  if (useConnection.getState() === 'open') read();
  return useConnection.subscribe((connection) => connection === 'open' && read());
}
