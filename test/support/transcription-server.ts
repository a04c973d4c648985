import { writeFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { loadParakeet } from '../../electron/asr/parakeet';
import { textOf } from '../../electron/asr/recogniser';
import { speechServerSchema } from '../../electron/contract/settings';
import { readAudio } from './audio';
import { startServer } from './hub';
import { requestOf, smallModel } from './nemo';
import { scratchFolder } from './scratch';

/** Returns true when it has answered in the server's place. */
export type ServerFault = (form: FormData, response: ServerResponse) => unknown;

/** OpenAI's transcription call, answered by the small Parakeet. As there, timed words have no punctuation. */
export async function startTranscriptionServer() {
  const recogniser = await loadParakeet(smallModel('parakeet'), { provider: 'cpu', threads: 1 });
  const folder = scratchFolder();
  const state = {
    fault: undefined as ServerFault | undefined,
    uploads: [] as { form: FormData; request: IncomingMessage }[],
  };
  const answer = async (request: IncomingMessage, response: ServerResponse) => {
    if (request.url !== '/v1/audio/transcriptions') return response.writeHead(404).end();
    const form = await new Response(await buffer(request), {
      headers: { 'content-type': request.headers['content-type']! },
    }).formData();
    const path = join(folder, `${state.uploads.push({ form, request })}.wav`);
    if (state.fault?.(form, response)) return undefined;
    writeFileSync(path, Buffer.from(await (form.get('file') as File).arrayBuffer()));
    const vocabulary = (form.get('prompt') as string | null)?.split(', ') ?? [];
    const [{ words }] = await recogniser.transcribe([requestOf(await readAudio(path), { vocabulary })]);
    const timed = words.map((word) => ({
      word: word.text.replace(/\W/g, ''),
      start: word.startSample / 16_000,
      end: word.endSample / 16_000,
    }));
    const details = form.get('response_format') === 'verbose_json' && { language: 'english', words: timed };
    return response.end(JSON.stringify({ text: textOf(words), ...details }));
  };
  const { url, stop } = await startServer((request, response) => void answer(request, response));
  return Object.assign(state, { url, stop, settings: speechServerSchema.parse({ url: `${url}/v1` }) });
}
