export interface CompletionRequest {
  /** The same for every request of one job, so that the model's prompt cache serves it. */
  system: string;
  user: string;
  /** The JSON Schema that constrains the reply. */
  schema: object;
  maxTokens: number;
}

/** A language model, in this computer or on a server. Aborting a signal ends the work, not only the wait. */
export interface LanguageModel {
  /** Loads the model or tries the server. Rejects with the cause and the way out. */
  prepare(signal: AbortSignal): Promise<void>;
  complete(request: CompletionRequest, signal: AbortSignal): Promise<string>;
  close(): void;
}
