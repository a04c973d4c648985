export type ModelKind = 'speech' | 'embedding' | 'language' | 'voice';

export interface ModelInfo {
  id: string;
  kind: ModelKind;
  name: string;
  /** The size of the download. */
  bytes: number;
  licence: string;
  installed: boolean;
}

export interface DownloadProgress {
  receivedBytes: number;
  totalBytes: number;
}

/** Where a loaded model really runs. */
export interface ComputeInUse {
  provider: 'cpu' | 'cuda' | 'dml' | 'coreml' | 'webgpu';
  /** Why this provider and not another, in a sentence. */
  reason: string;
}

export type ModelState = { model: string } & (
  | { status: 'idle' }
  | ({ status: 'downloading' } & DownloadProgress)
  | { status: 'loading' }
  | { status: 'ready'; compute: ComputeInUse }
  | { status: 'restarting' }
  | { status: 'failed'; message: string }
);
