import { setTimeout as sleep } from 'node:timers/promises';
import { fetch, FormData, type Response } from 'undici';
import { dispatcherFor } from '../../../models/download/proxy';
import { wavBytes } from '../../audio/wav-bytes';
import { messageOf } from '../../contract/errors';
import { isLoopback } from '../../contract/keys';
import type { SpeechServerSettings } from '../../contract/settings';
import { ModelUnavailableError } from '../scheduler';
import { replySchema, type Reply } from './reply';

const TIMEOUT_MS = 120_000;
const RETRY_DELAYS_MS = [300, 1500];
const MAX_REPLY_BYTES = 2e6;

export interface Upload {
  samples: Float32Array;
  language: string | null;
  prompt?: string;
  /** An interim is stale by the time of a second try. */
  retry: boolean;
}

/** Takes the address with or without its "/v1" or the whole path. */
function endpointOf(address: string): URL {
  if (!/^https?:\/\/[^/\s]/i.test(address.trim())) {
    throw new Error(
      `The transcription server's address must be like http://192.168.1.20:8000/v1, and is "${address}". Correct it in the settings.`,
    );
  }
  const url = new URL(address.trim());
  url.pathname = `${url.pathname.replace(/(\/audio\/transcriptions)?\/*$/, '') || '/v1'}/audio/transcriptions`;
  return url;
}

async function readBody(response: Response): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Buffer>) {
    if ((bytes += chunk.length) > MAX_REPLY_BYTES) break;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The transcription call of OpenAI's API. Redirects are refused, so audio goes only where the user said. */
export class TranscriptionClient {
  private readonly url: URL;
  /** Some models give only plain `json`, with no times. */
  private verbose = true;

  constructor(
    private readonly settings: SpeechServerSettings,
    private readonly signal?: AbortSignal,
    private readonly key = '',
  ) {
    this.url = endpointOf(settings.url);
  }

  /** Rejects with a ModelUnavailableError unless the audio itself was refused, so that the work waits. */
  async transcribe(upload: Upload): Promise<Reply> {
    const delays = upload.retry ? [...RETRY_DELAYS_MS] : [];
    for (let verbose = this.verbose; ;) {
      const { status, body } = await this.post(upload, verbose);
      const reply = status === 200 ? replySchema.safeParse(parseJson(body)).data : undefined;
      if (reply) {
        this.verbose = verbose;
        return reply;
      }
      if (verbose && (status === 400 || status === 422)) verbose = false;
      else if ((status === 0 || status === 429 || status >= 500) && delays.length > 0)
        await sleep(delays.shift(), undefined, { signal: this.signal });
      else throw this.explain(status, body);
    }
  }

  /** Status 0 means that no answer came. */
  private async post(
    { samples, language, prompt }: Upload,
    verbose: boolean,
  ): Promise<{ status: number; body: string }> {
    const form = new FormData();
    form.set('file', new Blob([new Uint8Array(wavBytes(samples))], { type: 'audio/wav' }), 'speech.wav');
    form.set('model', this.settings.model);
    form.set('response_format', verbose ? 'verbose_json' : 'json');
    for (const unit of verbose ? ['word', 'segment'] : []) form.append('timestamp_granularities[]', unit);
    if (language) form.set('language', language);
    if (prompt) form.set('prompt', prompt);

    const stop = new AbortController();
    const abort = (): void => stop.abort(new Error('no answer in time'));
    const timer = setTimeout(abort, TIMEOUT_MS);
    this.signal?.addEventListener('abort', abort);
    try {
      this.signal?.throwIfAborted();
      const response = await fetch(this.url, {
        method: 'POST',
        body: form,
        redirect: 'manual',
        signal: stop.signal,
        headers: this.key ? { authorization: `Bearer ${this.key}` } : {},
        dispatcher: dispatcherFor(this.url, isLoopback(this.url)),
      });
      return { status: response.status, body: await readBody(response) };
    } catch (error) {
      return {
        status: 0,
        body: ((error as Error).cause as NodeJS.ErrnoException | undefined)?.code ?? messageOf(error),
      };
    } finally {
      clearTimeout(timer);
      this.signal?.removeEventListener('abort', abort);
    }
  }

  private explain(status: number, body: string): Error {
    const server = `The transcription server ${this.url.host}`;
    const { error, detail } = (parseJson(body) ?? {}) as { error?: { message?: unknown }; detail?: unknown };
    const said = [error?.message, error, detail].find((value) => typeof value === 'string');
    const answer = `HTTP ${status}${said ? `: ${said.slice(0, 200)}` : ''}`;
    if ([400, 413, 422].includes(status))
      return new Error(`${server} refused the request (${answer}). Check its model's name.`);
    let message = `${server} failed (${answer}). Check it, or choose a model on this computer.`;
    if (status === 0)
      message = `${server} cannot be reached (${body}). Check it, or choose a model on this computer.`;
    if (status === 401 || status === 403)
      message = `${server} refused the key (HTTP ${status}). Correct it in the settings.`;
    if (status === 200 || status === 404 || (status >= 300 && status < 400)) {
      message = `${server} gave no transcript at ${this.url.pathname} (${answer}). Check its address and its model's name.`;
    }
    return new ModelUnavailableError(message);
  }
}
