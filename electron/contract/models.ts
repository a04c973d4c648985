export type ModelKind = 'speech' | 'embedding' | 'language' | 'voice' | 'speaker';

export interface ModelInfo {
  id: string;
  kind: ModelKind;
  name: string;
  /** The size of the download. */
  bytes: number;
  licence: string;
  installed: boolean;
  /** ISO 639 codes, for a speech model whose languages are known. */
  languages?: string[];
  /** It gives words as they are spoken. */
  streaming?: true;
  /** Seconds of speech that it transcribes in one second, as measured on this computer. */
  speed?: number;
  /** The same, worked out from another model's speed, where this one is not measured or was measured too slow. */
  estimatedSpeed?: number;
  /** The most accurate speech model for the language that keeps up with a meeting here. */
  recommended?: true;
  /** Why it is not used. Passing a self-test brings it back. */
  setAside?: string;
  /** The repository or folder from which the user added it. */
  addedFrom?: string;
}

/** What a speech model made of the self-test's clip. */
export interface SelfTest {
  text: string;
  speed: number;
}

/** As `speechModel`, this sends the audio to the server in `speechServer`. */
export const SERVER_MODEL = 'server';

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
