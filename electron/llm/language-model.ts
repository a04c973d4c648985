export interface CompletionRequest {
  /** The same for every request of one job, so that the model's prompt cache serves it. */
  system: string;
  user: string;
  /** The JSON Schema that constrains the reply. */
  schema: object;
  maxTokens: number;
}

export interface ChatTurn {
  user: string;
  assistant: string;
}

export interface ChatRequest {
  system: string;
  /** Exactly as it was sent and received, so that the model's prompt cache serves it. */
  history: ChatTurn[];
  user: string;
  /** GBNF that holds the built-in model to the form that `system` asks for. */
  grammar: string;
  maxTokens: number;
}

/** A language model, in this computer or on a server. Aborting a signal ends the work, not only the wait. */
export interface LanguageModel {
  /** Loads the model or tries the server. Rejects with the cause and the way out. */
  prepare(signal: AbortSignal): Promise<void>;
  complete(request: CompletionRequest, signal: AbortSignal): Promise<string>;
  /** The reply, token by token, as it is pulled. An empty piece is a sign of life. */
  chat(request: ChatRequest, signal: AbortSignal): AsyncIterable<string>;
  close(): void;
}
