import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startServe } from '../e2e/support/doors';
import { speechPath } from '../support/audio';
import { commandLine } from '../support/command';
import { startServer } from '../support/hub';
import { startKeyStore, withoutKeyStore } from '../support/key-store';
import { findOnDisk } from '../support/on-disk';

const KEY = 'sk-test-5f1c9a7e';

/** It notes the key of each request, and refuses it. */
async function startKeyedServer() {
  const seen: (string | undefined)[] = [];
  const { url } = await startServer((request, response) => {
    seen.push(request.headers.authorization);
    request.resume().on('end', () => response.writeHead(401).end());
  });
  return { url, lastKey: () => seen.at(-1), seen };
}

function setKey({ start }: ReturnType<typeof commandLine>, url: string, key = KEY) {
  const { child, done } = start('keys', 'set', 'speech', '--server', url);
  child.stdin.end(`${key}\r\n`);
  return done;
}

test("a key lives in the system's key store, and goes only to the server that it was saved for", async (context) => {
  const [keyStore, server, other] = await Promise.all([
    startKeyStore(context),
    startKeyedServer(),
    startKeyedServer(),
  ]);
  const command = commandLine(keyStore.env);
  const { home, run } = command;
  const transcribeOn = (url: string) =>
    run('transcribe', speechPath('plain-1'), '--no-facts', '--server', url);
  await setKey(command, server.url, 'an-older-key');
  expect(await setKey(command, server.url)).toMatchObject({ code: 0, stdout: '' });
  expect(await keyStore.count()).toBe(1);
  expect(findOnDisk(home, [KEY])).toEqual([]);

  const [{ stderr }] = await Promise.all([transcribeOn(server.url), transcribeOn(other.url)]);
  expect(stderr).toContain('refused the key');
  expect([server.seen, other.seen]).toEqual([[`Bearer ${KEY}`], [undefined]]);

  const path = join(home, 'settings.json');
  const saved = readFileSync(path, 'utf8');
  writeFileSync(path, saved.replace(server.url, other.url));
  await transcribeOn(other.url);
  expect(other.seen).toEqual([undefined, undefined]);

  writeFileSync(path, saved);
  expect((await run('keys', 'remove', 'speech')).code).toBe(0);
  expect(await keyStore.count()).toBe(0);
});

test('with no key store, the command refuses, and the window keeps a key in memory and says so', async (context) => {
  const env = withoutKeyStore(context);
  const server = await startKeyedServer();
  const command = commandLine(env);
  const [refusal, { url }] = await Promise.all([
    setKey(command, server.url),
    startServe(context, { home: command.home, env }),
  ]);
  expect(refusal).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/not saved.*EARMARK_SPEECH_SERVER_KEY/),
  });

  const call = async (name: string, params = {}) =>
    (await fetch(`${url}api/${name}`, { method: 'POST', body: JSON.stringify(params) })).text();
  const settings = { languageModel: { backend: 'server', serverUrl: server.url } };
  expect(await call('saveKey', { server: 'language', key: KEY })).toContain('address first');
  await call('saveSettings', settings);
  expect(await call('saveKey', { server: 'language', key: KEY })).toContain('"place":"memory"');
  await call('saveSettings', { ...settings, language: 'de' });
  await call('prepareLanguageModel');
  expect(server.lastKey()).toBe(`Bearer ${KEY}`);
  expect(await call('getState')).not.toContain(KEY);
  expect(findOnDisk(command.home, [KEY, '"memory"'])).toEqual([]);
});
