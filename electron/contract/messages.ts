import type { EngineEvent } from './events';

/** A command's outcome as it crosses to the page. Errors travel as data, so that their words arrive unchanged. */
export type Reply = { result: unknown } | { error: string };

/** What the server sends over its WebSocket. The page sends `{id, name, params}`. */
export type SocketMessage = ({ id: number } & Reply) | { event: EngineEvent };

export const IPC_CHANNELS = {
  call: 'earmark:call',
  listen: 'earmark:listen',
  event: 'earmark:event',
  import: 'earmark:import',
} as const;

/** How much of each end of a file the preload script sends with its path. */
export const FILE_PROOF_BYTES = 65_536;

/** All that the preload script gives the page, as `window.earmark`. */
export interface Bridge {
  call(name: string, params: unknown): Promise<Reply>;
  /** Only in Electron, which copies an object into the page field by field: far slower, for a long meeting. */
  callAsJson?(name: string, params: unknown): Promise<string>;
  subscribe(listener: (event: EngineEvent) => void): () => void;
  /** Only in Electron. False for a file that is not on the disk, such as an attachment dragged from an email. */
  importFile?(file: File): boolean;
}
