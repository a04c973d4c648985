import * as z from 'zod';
import type { LanguageModelSettings } from '../contract/settings';
import type { CompletionRequest, LanguageModel } from './language-model';

const MAX_REPLY_BYTES = 2_000_000;
const LIST_TIMEOUT_MS = 10_000;

const modelList = z.object({ data: z.array(z.object({ id: z.string() })).nullable() });
const completion = z.object({
  choices: z.array(z.object({ message: z.object({ content: z.string() }) })).min(1),
});
const failure = z.object({
  error: z.union([z.string(), z.object({ message: z.string() }).transform(({ message }) => message)]),
});

class RefusedRequest extends Error {}

/** Takes the address as people paste it: with no scheme, with no "/v1", or with the whole endpoint. */
function baseUrl(address: string): URL {
  const text = /^\w+:\/\//.test(address.trim()) ? address.trim() : `http://${address.trim()}`;
  if (!z.url({ protocol: /^https?$/ }).safeParse(text).success) {
    throw new Error(
      "Enter the language model server's address in Settings, such as http://localhost:11434/v1.",
    );
  }
  const url = new URL(text);
  url.pathname = `${url.pathname.replace(/(?:\/chat\/completions)?\/*$/, '') || '/v1'}/`;
  return url;
}

async function jsonOf(response: Response): Promise<unknown> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    chunks.push(chunk);
    if ((length += chunk.length) > MAX_REPLY_BYTES) return undefined;
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    return undefined;
  }
}

/** Any OpenAI-compatible server: Ollama, llama.cpp, LM Studio. */
export class ServerModel implements LanguageModel {
  private model: string;
  private takesSchemas = true;

  constructor(private readonly settings: LanguageModelSettings) {
    this.model = settings.serverModel.trim();
  }

  async prepare(signal: AbortSignal): Promise<void> {
    const limited = new AbortController();
    const abort = (): void => limited.abort();
    const timer = setTimeout(abort, LIST_TIMEOUT_MS);
    signal.addEventListener('abort', abort);
    try {
      const { data } = await this.request('models', modelList, limited.signal);
      this.model ||= data?.find(({ id }) => !/embed/i.test(id))?.id ?? '';
    } catch (error) {
      // Some servers answer for a model without listing any.
      if (!(error instanceof RefusedRequest && this.model)) throw error;
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', abort);
    }
    if (!this.model)
      throw new Error('The language model server has no model. Load one there, or name one in Settings.');
  }

  async complete(request: CompletionRequest, signal: AbortSignal): Promise<string> {
    const { system, user, schema, maxTokens } = request;
    const constraint = this.takesSchemas
      ? { response_format: { type: 'json_schema', json_schema: { name: 'reply', strict: true, schema } } }
      : { response_format: { type: 'json_object' } };
    const messages = [
      {
        role: 'system',
        content: this.takesSchemas
          ? system
          : `${system}\nReply in this JSON Schema: ${JSON.stringify(schema)}`,
      },
      { role: 'user', content: user },
    ];
    try {
      const body = { model: this.model, messages, temperature: 0, max_tokens: maxTokens, ...constraint };
      return (await this.request('chat/completions', completion, signal, body)).choices[0]!.message.content;
    } catch (error) {
      if (!(
        error instanceof RefusedRequest &&
        this.takesSchemas &&
        /schema|response_format/i.test(error.message)
      ))
        throw error;
      this.takesSchemas = false;
      return this.complete(request, signal);
    }
  }

  close(): void {}

  private async request<Reply>(
    path: string,
    schema: z.ZodType<Reply>,
    signal: AbortSignal,
    body?: object,
  ): Promise<Reply> {
    const url = new URL(path, baseUrl(this.settings.serverUrl));
    const server = `The language model server at ${url.host}`;
    const key = this.settings.serverKey.trim();
    let response: Response, json: unknown;
    try {
      response = await fetch(url, {
        method: body ? 'POST' : 'GET',
        headers: { 'content-type': 'application/json', ...(key && { authorization: `Bearer ${key}` }) },
        body: body && JSON.stringify(body),
        // The transcript goes to the address that the user named, and nowhere else.
        redirect: 'manual',
        signal,
      });
      json = await jsonOf(response);
    } catch (error) {
      throw new Error(`${server} does not answer. Start it, or check its address in Settings.`, {
        cause: error,
      });
    }
    if (response.status === 401 || response.status === 403)
      throw new Error(`${server} refused the key. Check it in Settings.`);
    if (!response.ok) {
      const reason = failure.safeParse(json).data?.error.slice(0, 300) ?? response.statusText;
      throw new RefusedRequest(
        `${server} answered ${response.status} (${reason}). Check the address and the model in Settings.`,
      );
    }
    const reply = schema.safeParse(json);
    if (!reply.success)
      throw new Error(
        `${server} is not OpenAI-compatible. Check its address in Settings; it often ends in /v1.`,
      );
    return reply.data;
  }
}
