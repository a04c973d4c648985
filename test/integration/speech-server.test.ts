import { describe, expect, test } from 'vitest';
import { textOf } from '../../electron/asr/recogniser';
import { ModelUnavailableError } from '../../electron/asr/scheduler';
import { serverRecogniser } from '../../electron/asr/server';
import { replySchema, transcriptOf } from '../../electron/asr/server/reply';
import {
  audioDestination,
  settingsSchema,
  type SpeechServerSettings,
} from '../../electron/contract/settings';
import { readAudio, speechPath, speechText, type SpeechName } from '../support/audio';
import { requestOf } from '../support/nemo';
import { startTranscriptionServer, type ServerFault } from '../support/transcription-server';

const refuse =
  (status: number, body = '', headers = {}): ServerFault =>
  (_, response) =>
    response.writeHead(status, headers).end(body);

async function connect(changes: Partial<SpeechServerSettings> = {}, key?: string) {
  const server = await startTranscriptionServer();
  const recogniser = serverRecogniser({ ...server.settings, ...changes }, undefined, key);
  const hear = async (name: SpeechName, request = {}) =>
    textOf((await recogniser.transcribe([requestOf(await readAudio(speechPath(name)), request)]))[0]!.words);
  return Object.assign(server, { hear });
}

test('the key, model and language are sent, and a vocabulary only to respell what was heard', async () => {
  const server = await connect({ model: 'large' }, 'test-key');
  expect(await server.hear('names', { language: 'en', vocabulary: ['Siobhan', 'Jjjxx'] })).toBe(
    speechText('names')[0],
  );
  expect(
    server.uploads.map(({ form, request }) => [
      request.headers.authorization,
      ...['model', 'language', 'prompt'].map((key) => form.get(key)),
    ]),
  ).toEqual([
    ['Bearer test-key', 'large', 'en', null],
    ['Bearer test-key', 'large', 'en', 'Siobhan'],
  ]);
});

test('a server that echoes the prompt changes nothing (field report 3)', async () => {
  const server = await connect();
  server.fault = (form, response) =>
    form.has('prompt') && response.end(JSON.stringify({ text: form.get('prompt') }));
  expect(await server.hear('names', { vocabulary: ['Siobhan'] })).toMatch(
    /^Please ask \w+ and Nguyen to move the Kubernetes cluster/,
  );
});

test('a server without verbose_json is asked for it once', async () => {
  const server = await connect();
  server.fault = (form, response) => form.get('response_format') !== 'json' && response.writeHead(400).end();
  expect([await server.hear('yes'), await server.hear('yes')]).toEqual(['Yes.', 'Yes.']);
  expect(server.uploads).toHaveLength(3);
});

test('a busy server is tried again, and with interims off only finals are sent', async () => {
  const server = await connect({ interims: false });
  expect(await server.hear('yes', { final: false })).toBe('');
  server.fault = (form, response) => server.uploads.length === 1 && refuse(503)(form, response);
  expect(await server.hear('yes')).toBe('Yes.');
  expect(server.uploads).toHaveLength(2);
});

test.for<[string, ServerFault, RegExp]>([
  ['a wrong key', refuse(401), /refused the key/],
  ['a failure', refuse(500, '{"error": {"message": "Out of memory"}}'), /HTTP 500: Out of memory/],
  ['a web page', refuse(200, '<html>'), /gave no transcript/],
  ['a redirect', refuse(307, '', { location: '/elsewhere' }), /HTTP 307.*Check its address/],
  ['a cut connection', (_, response) => response.destroy(), /cannot be reached/],
])('%s makes the work wait, with the cause', async ([, fault, message]) => {
  const server = await connect();
  server.fault = fault;
  const error = await server.hear('yes').catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(ModelUnavailableError);
  expect((error as Error).message).toMatch(message);
});

test('an address may leave out the path or have all of it, and must be one', async () => {
  const { url, settings } = await startTranscriptionServer();
  const request = requestOf(await readAudio(speechPath('yes')));
  for (const path of ['', '/', '/v1/', '/v1/audio/transcriptions']) {
    expect(await serverRecogniser({ ...settings, url: url + path }).transcribe([request])).toMatchObject([
      { words: [{ text: ' Yes.' }] },
    ]);
  }
  expect(() => serverRecogniser({ ...settings, url: 'localhost:8000' })).toThrow('must be like http://');
});

test('the settings tell where audio goes', () => {
  const speechServer = { url: 'https://speech.example:8443/v1' };
  expect(audioDestination(settingsSchema.parse({ speechServer }))).toBeNull();
  expect(audioDestination(settingsSchema.parse({ speechServer, speechModel: 'server' }))).toBe(
    'speech.example:8443',
  );
});

describe('a reply', () => {
  const read = (reply: object) =>
    transcriptOf(replySchema.parse(reply), { startSample: 1000, endSample: 5000 }, 32_000);

  test('gets its times by letter, as timed words may be split otherwise than the text', () => {
    const words = [
      ['A', 0, 0.5],
      ['follow', 0.5, 1],
      ['up', 1, 9],
    ].map(([word, start, end]) => ({ word, start, end }));
    expect(read({ text: 'A follow-up.', segments: [{ words }] }).words).toEqual([
      { text: ' A', startSample: 0, endSample: 8000 },
      { text: ' follow-up.', startSample: 8000, endSample: 32_000 },
    ]);
  });

  test('with no times has its words spread over the speech', () => {
    expect(read({ text: '你好。', language: 'Chinese', words: 'none' })).toEqual({
      language: 'zh',
      words: [
        { text: ' 你', startSample: 1000, endSample: 3000 },
        { text: '好。', startSample: 3000, endSample: 5000 },
      ],
    });
  });

  test('to silence has no words (field report 1)', () => {
    expect(
      read({ text: 'Thank you.', segments: [{ no_speech_prob: 0.9, avg_logprob: -1.2 }] }).words,
    ).toEqual([]);
    expect(read({ text: ' [BLANK_AUDIO]\n' }).words).toEqual([]);
  });
});
