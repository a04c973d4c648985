import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { REQUEST_RATE } from '../../electron/contract/limits';
import { Gate } from '../../electron/server/access';
import { startServe } from '../e2e/support/doors';
import { PLANNING, storeMeeting } from '../e2e/support/meetings';
import { DIST } from '../support/needs';
import { scratchFolder } from '../support/scratch';

/** Not `fetch`, which tidies the path and will not send a Host of our choosing. */
async function send(url: string, path: string, headers: Record<string, string> = {}, body?: string) {
  const outgoing = request(url, { path, headers, method: body === undefined ? 'GET' : 'POST' }).end(body);
  const [response] = (await once(outgoing, 'response')) as [IncomingMessage];
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

async function connect(url: string, headers: Record<string, string> = {}) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}socket`, { headers });
  await once(socket, 'open');
  return socket;
}

test('the page and the commands need the token, our own Host and our own Origin', async (context) => {
  const { url } = await startServe(context, { home: scratchFolder() });
  const { pathname, origin, port, hostname } = new URL(url);
  expect(hostname).toBe('127.0.0.1');
  const page = await send(url, pathname);
  expect(page.body).toContain('<title>Earmark</title>');
  expect(page.headers['content-security-policy']).toContain("default-src 'none'");

  const wrongToken = `/${'x'.repeat(pathname.length - 2)}/`;
  const statusOf = async (path: string, headers = {}) =>
    (await send(url, `${path}api/getState`, headers, '{}')).status;
  expect(await statusOf(pathname, { Origin: origin })).toBe(200);
  expect(await statusOf(pathname, { Host: `localhost:${port}` })).toBe(200);
  expect(await statusOf('/')).toBe(401);
  expect(await statusOf(wrongToken)).toBe(401);
  expect(await statusOf(pathname, { Host: `other.invalid:${port}` })).toBe(403);
  expect(await statusOf(pathname, { Origin: 'http://127.0.0.1:1' })).toBe(403);
  expect(await statusOf(pathname, { Origin: 'null' })).toBe(403);
  expect((await send(url, '/')).status).toBe(401);
  expect((await send(url, `${pathname}../cli.js`)).status).toBe(404);
  expect((await send(url, pathname.slice(0, -1))).headers.location).toBe(pathname);

  await expect(connect(origin + wrongToken)).rejects.toThrow('401');
  await expect(connect(url, { Origin: 'http://other.invalid' })).rejects.toThrow('403');
  await expect(connect(url, { Host: 'other.invalid' })).rejects.toThrow('403');
});

test('EARMARK_TOKEN works as a bearer, --open passes an address for one use, and a flood is slowed', async (context) => {
  const folder = scratchFolder();
  const [browser, token] = [join(folder, 'browser'), 'a-token-that-lasts-0123'];
  writeFileSync(browser, '#!/bin/sh\nprintf %s "$1" > "$0.part" && mv "$0.part" "$0.url"\n', { mode: 0o755 });
  const env = { EARMARK_TOKEN: token, BROWSER: browser };
  const { url } = await startServe(context, { home: scratchFolder(), env }, '--open');
  const withBearer = (given: string) =>
    send(url, '/api/getState', { Authorization: `Bearer ${given}` }, '{}');
  expect((await withBearer(token)).status).toBe(200);
  expect((await withBearer(`${token}4`)).status).toBe(401);

  const opened = await vi.waitFor(() => readFileSync(`${browser}.url`, 'utf8'), { timeout: 30_000 });
  expect(opened).not.toContain(token);
  const { pathname } = new URL(opened);
  expect((await send(url, pathname)).headers.location).toBe(`/${token}/`);
  expect((await send(url, pathname)).status).toBe(401);

  // Asked directly, since a loaded machine cannot send requests fast enough.
  const gate = new Gate(token);
  const ask = (path: string) =>
    gate.admit({ url: path, headers: { host: 'localhost:9' }, socket: { localPort: 9 } } as IncomingMessage);
  vi.spyOn(performance, 'now').mockReturnValue(performance.now());
  context.onTestFinished(() => void vi.restoreAllMocks());
  for (let count = 0; count < REQUEST_RATE.burst; count++) {
    expect([ask('/wrong/'), ask(`/${token}/`)]).toMatchObject([{ status: 401 }, { path: '/' }]);
  }
  expect(ask(`/${token}/`)).toMatchObject({ status: 429, headers: { 'Retry-After': '1' } });
});

test('commands answer over HTTP and the socket, and a bad message harms nothing', async (context) => {
  const home = scratchFolder();
  const id = storeMeeting(home, PLANNING);
  const { url } = await startServe(context, { home });
  const call = async (name: string, body: string) => {
    const reply = await send(url, `${new URL(url).pathname}api/${name}`, {}, body);
    return { status: reply.status, ...JSON.parse(reply.body) };
  };
  const tooLarge = JSON.stringify({ id: 'x'.repeat(3_000_000) });
  expect(await call('getMeeting', '{"id":')).toMatchObject({
    status: 400,
    error: expect.stringContaining('not JSON'),
  });
  expect(await call('getMeeting', '{"id":7}')).toMatchObject({
    status: 400,
    error: expect.stringContaining('id'),
  });
  expect(await call('getMeeting', '['.repeat(1_000_000))).toMatchObject({
    error: expect.stringContaining('nested'),
  });
  expect(await call('toString', '')).toMatchObject({ status: 400 });
  expect(await call('getMeeting', tooLarge)).toMatchObject({ status: 413 });
  for (const [message, code] of [
    ['not JSON', 1007],
    ['null', 1007],
    [tooLarge, 1009],
  ] as const) {
    const socket = await connect(url);
    socket.send(message);
    expect((await once(socket, 'close'))[0]).toBe(code);
  }

  expect(await call('getMeeting', `\uFEFF{"id":"${id}"}`)).toMatchObject({
    result: { title: PLANNING.title },
  });
  const socket = await connect(url);
  const messages: unknown[] = [];
  socket.on('message', (data: Buffer) => messages.push(JSON.parse(data.toString())));
  socket.send(
    JSON.stringify({
      id: 1,
      name: 'editFact',
      params: { meeting: id, id: 'thursday', changes: { status: 'done' } },
    }),
  );
  const fact = expect.objectContaining({ id: 'thursday', status: 'done' });
  await expect
    .poll(() => messages, { timeout: 30_000 })
    .toEqual(
      expect.arrayContaining([{ id: 1, result: fact }, { event: { type: 'fact', meeting: id, fact } }]),
    );
  socket.close();
});

test('a port that is taken, or is no port, gets one clear line', async (context) => {
  const home = scratchFolder();
  const { url } = await startServe(context, { home });
  const serveOn = (port: string) =>
    spawnSync(process.execPath, [join(DIST, 'cli.js'), 'serve', '--port', port], {
      env: { ...process.env, EARMARK_HOME: home },
      encoding: 'utf8',
    });
  expect(serveOn(new URL(url).port)).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^.*is in use.*--port.*\n$/),
  });
  expect(serveOn('http')).toMatchObject({ status: 2, stdout: '' });
});
