import * as z from 'zod';
import type { LanguageModelSettings } from '../contract/settings';
import type { ChatRequest, CompletionRequest, LanguageModel } from './language-model';

const MAX_REPLY_BYTES = 2_000_000;
const LIST_TIMEOUT_MS = 10_000;

const modelList = z.object({ data: z.array(z.object({ id: z.string() })).nullable() });
const completion = z.object({
  choices: z.array(z.object({ message: z.object({ content: z.string() }) })).min(1),
});
const chunk = z.object({
  choices: z.array(z.object({ delta: z.object({ content: z.string().nullish() }).nullish() })),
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

/** The data of each server-sent event. Chat servers put it on one line. */
async function* eventData(response: Response): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let [rest, length] = ['', 0];
  for await (const bytes of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    if ((length += bytes.length) > MAX_REPLY_BYTES) throw new Error('The reply has no end.');
    const lines = (rest + decoder.decode(bytes, { stream: true })).split(/\r\n?|\n/);
    rest = lines.pop()!;
    for (const line of lines) if (line.startsWith('data:')) yield line.slice('data:'.length).trim();
  }
}

/** Any OpenAI-compatible server: Ollama, llama.cpp, LM Studio. */
export class ServerModel implements LanguageModel {
  private model: string;
  private key = '';
  private takesSchemas = true;

  constructor(
    private readonly settings: LanguageModelSettings,
    private readonly readKey: () => Promise<string>,
  ) {
    this.model = settings.serverModel.trim();
  }

  async prepare(signal: AbortSignal): Promise<void> {
    this.key = await this.readKey();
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

  async *chat(
    { system, history, user, maxTokens }: ChatRequest,
    signal: AbortSignal,
  ): AsyncGenerator<string> {
    const messages = [
      { role: 'system', content: system },
      ...history.flatMap((turn) => [
        { role: 'user', content: turn.user },
        { role: 'assistant', content: turn.assistant },
      ]),
      { role: 'user', content: user },
    ];
    const body = { model: this.model, messages, temperature: 0, max_tokens: maxTokens, stream: true };
    const response = await this.send('chat/completions', signal, body);
    // Some servers do not stream, whatever is asked.
    if (!response.headers.get('content-type')?.includes('event-stream'))
      return yield (await this.read(response, completion)).choices[0]!.message.content;
    try {
      for await (const data of eventData(response)) {
        if (data === '[DONE]') return;
        if (data) yield chunk.parse(JSON.parse(data)).choices[0]?.delta?.content ?? '';
      }
    } catch (error) {
      throw new Error(`${this.name} broke off its reply.`, { cause: error });
    }
  }

  close(): void {}

  private get name(): string {
    return `The language model server at ${baseUrl(this.settings.serverUrl).host}`;
  }

  private async request<Reply>(
    path: string,
    schema: z.ZodType<Reply>,
    signal: AbortSignal,
    body?: object,
  ): Promise<Reply> {
    return this.read(await this.send(path, signal, body), schema);
  }

  private unanswered(cause: unknown): never {
    throw new Error(`${this.name} does not answer. Start it, or check its address in Settings.`, { cause });
  }

  private async send(path: string, signal: AbortSignal, body?: object): Promise<Response> {
    const { key } = this;
    const response = await fetch(new URL(path, baseUrl(this.settings.serverUrl)), {
      method: body ? 'POST' : 'GET',
      headers: { 'content-type': 'application/json', ...(key && { authorization: `Bearer ${key}` }) },
      body: body && JSON.stringify(body),
      // The transcript goes to the address that the user named, and nowhere else.
      redirect: 'manual',
      signal,
    }).catch((error: unknown) => this.unanswered(error));
    if (response.ok) return response;
    const json = await jsonOf(response).catch((error: unknown) => this.unanswered(error));
    if (response.status === 401 || response.status === 403)
      throw new Error(`${this.name} refused the key. Check it in Settings.`);
    const reason = failure.safeParse(json).data?.error.slice(0, 300) ?? response.statusText;
    throw new RefusedRequest(
      `${this.name} answered ${response.status} (${reason}). Check the address and the model in Settings.`,
    );
  }

  private async read<Reply>(response: Response, schema: z.ZodType<Reply>): Promise<Reply> {
    const reply = schema.safeParse(await jsonOf(response).catch((error: unknown) => this.unanswered(error)));
    if (reply.success) return reply.data;
    throw new Error(
      `${this.name} is not OpenAI-compatible. Check its address in Settings; it often ends in /v1.`,
    );
  }
}
