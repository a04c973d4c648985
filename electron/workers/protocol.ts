/** A worker's methods. Each takes one structured-cloneable argument. */
export type WorkerApi<Api> = { [Method in keyof Api]: (params: never) => unknown };

export interface WorkerRequest {
  id: number;
  method: string;
  params: unknown;
}

export type WorkerReply = { id: number; result: unknown } | { id: number; error: string };

/** Sent by a worker unasked, for example captured audio. */
export interface WorkerNotice {
  notice: unknown;
}
