import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statfsSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:https';
import { connect, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import type { DownloadProgress } from '../../electron/contract/models';
import { isInstalled, modelFolder } from '../../models/cache';
import type { ModelEntry } from '../../models/catalogue';
import { installFromHub, installModel, removeModel } from '../../models/install';
import { listModels } from '../../models/library';
import { stagingFolder } from '../../models/staging';
import { sha256, startHub, startServer, type Fault } from '../support/hub';
import { need, needProgram } from '../support/needs';
import { scratchFolder } from '../support/scratch';

const WEIGHTS = randomBytes(400_000);
const MODEL: ModelEntry = {
  id: 'sample',
  kind: 'speech',
  family: 'whisper',
  name: 'Sample',
  source: 'owner/sample',
  licence: 'MIT',
  bytes: WEIGHTS.length,
  files: [{ path: 'config.json' }, { path: 'onnx/weights.bin' }],
};

afterEach(() => {
  vi.unstubAllEnvs();
});

async function setUp() {
  const files = { 'owner/sample/config.json': Buffer.from('{}'), 'owner/sample/onnx/weights.bin': WEIGHTS };
  const hub = await startHub(files);
  for (const name of ['http_proxy', 'all_proxy', 'no_proxy', 'npm_config_proxy', 'hf_token']) {
    for (const spelling of [name, name.toUpperCase()]) vi.stubEnv(spelling, undefined);
  }
  vi.stubEnv('HF_ENDPOINT', hub.url);
  vi.stubEnv('EARMARK_MODELS', join(scratchFolder(), 'modèles'));
  const downloads = () =>
    hub.requests
      .filter(({ host, request }) => host === 'storage' && request.method === 'GET')
      .map(({ request }) => request.headers.range);
  return Object.assign(hub, { files, downloads });
}

function expectInstalled() {
  expect(isInstalled('sample')).toBe(true);
  expect(sha256(readFileSync(join(modelFolder('sample'), 'onnx/weights.bin')))).toBe(sha256(WEIGHTS));
  expect(existsSync(stagingFolder('sample'))).toBe(false);
}

/** Sends the first 100,000 bytes of a fresh download, and nothing of a resumed one. */
const partial =
  (then: 'cut' | 'stall'): Fault =>
  (request, response, bytes) => {
    const finish = () => then === 'cut' && response.destroy();
    if (request.headers.range) finish();
    else
      response
        .writeHead(200, { 'content-length': bytes.length })
        .write(bytes.subarray(0, 100_000), () => setTimeout(finish, 200));
    return true;
  };

test('a model installs under a non-ASCII path, with progress, and then needs no network (field report 15)', async () => {
  const hub = await setUp();
  const progress: DownloadProgress[] = [];
  await installFromHub(MODEL, { onProgress: (each) => progress.push(each) });
  expectInstalled();
  expect(progress[0]!.receivedBytes).toBeLessThan(400_002);
  expect(progress.at(-1)).toEqual({ receivedBytes: 400_002, totalBytes: 400_002 });

  await hub.stop();
  expect(await installModel('sample')).toBe(modelFolder('sample'));
  expect(listModels().filter((model) => model.installed)).toMatchObject([{ id: 'sample', bytes: 400_002 }]);
  await removeModel('sample');
  expect(existsSync(modelFolder('sample'))).toBe(false);
});

describe('a failed download says why, installs nothing, and succeeds the next time (field report 14)', () => {
  const refuse =
    (status: number, headers = {}): Fault =>
    (_, response) =>
      response.writeHead(status, headers).end();
  test.for<[string, Fault, RegExp]>([
    ['cut', partial('cut'), /connection .* was cut/],
    ['stalled', partial('stall'), /stopped sending/],
    ['corrupt', (_, response, bytes) => response.end(Buffer.from(bytes).fill(0, 5, 50)), /arrived damaged/],
    ['a login page', (_, response) => response.end('<html>Sign in</html>'), /arrived damaged/],
    ['too long', (_, response, bytes) => response.end(Buffer.concat([bytes, bytes])), /arrived damaged/],
    ['401', refuse(401), /HF_TOKEN/],
    ['404', refuse(404), /has no owner\/sample\/onnx\/weights.bin \(HTTP 404\)/],
    ['429', refuse(429, { 'retry-after': '3600' }), /limiting requests.*few minutes/],
    ['500', refuse(500), /HTTP 500.*later/],
    [
      'redirected in a loop',
      (request, response) => response.writeHead(302, { location: request.url }).end(),
      /loop/,
    ],
  ])('%s', async ([name, fault, message]) => {
    const hub = await setUp();
    if (name === 'stalled') vi.stubEnv('HF_HUB_DOWNLOAD_TIMEOUT', '0.5');
    hub.fault = fault;
    await expect(installFromHub(MODEL)).rejects.toThrow(
      new RegExp(`^Could not download Sample: .*${message.source}`),
    );
    expect(existsSync(modelFolder('sample'))).toBe(false);
    hub.fault = undefined;
    vi.stubEnv('HF_HUB_DOWNLOAD_TIMEOUT', undefined);
    await installFromHub(MODEL);
    expectInstalled();
  });

  test('no network', async () => {
    await (await setUp()).stop();
    await expect(installModel('whisper-tiny')).rejects.toThrow(
      /Whisper tiny: .* cannot be reached .* Check the connection/,
    );
  });

  test('too little space, before a byte is fetched', async () => {
    const hub = await setUp();
    const { bavail, bsize } = statfsSync(scratchFolder());
    const files = [{ path: 'onnx/weights.bin', bytes: 2 * bavail * bsize, sha256: sha256(WEIGHTS) }];
    await expect(installFromHub({ ...MODEL, files })).rejects.toThrow(
      /needs .* of disk space.*EARMARK_MODELS/,
    );
    expect(hub.requests).toEqual([]);
  });

  test('a disk that fills on the way', async (context) => {
    need(context, existsSync('/dev/full'), 'the device /dev/full');
    await setUp();
    const target = join(stagingFolder('sample'), 'onnx/weights.bin');
    mkdirSync(join(target, '..'), { recursive: true });
    symlinkSync('/dev/full', target);
    await expect(installFromHub(MODEL)).rejects.toThrow(/is on a full disk/);
    expect(isInstalled('sample')).toBe(false);
    rmSync(target);
    await installFromHub(MODEL);
    expectInstalled();
  });
});

test('a cut or a refusal that passes is ridden out, from the byte where it stopped', async () => {
  const hub = await setUp();
  const faults: Fault[] = [partial('cut'), (_, response) => response.writeHead(503).end()];
  hub.fault = (...args) => faults.shift()?.(...args);
  await installFromHub(MODEL);
  expectInstalled();
  expect(hub.downloads()).toEqual([undefined, 'bytes=100000-', 'bytes=100000-']);
});

test('a cancelled download keeps its part, even for a server that ignores ranges', async () => {
  const hub = await setUp();
  hub.fault = partial('stall');
  const cancel = new AbortController();
  const cancelled = installFromHub(MODEL, { signal: cancel.signal });
  const part = join(stagingFolder('sample'), 'onnx/weights.bin');
  await vi.waitUntil(() => existsSync(part) && readFileSync(part).length === 100_000, 20_000);
  await expect(removeModel('sample')).rejects.toThrow();
  cancel.abort();
  await expect(cancelled).rejects.toThrow('The download of Sample was cancelled.');

  hub.fault = (_, response, bytes) => response.end(bytes);
  await installFromHub(MODEL);
  expectInstalled();
  expect(hub.downloads()).toEqual([undefined, 'bytes=100000-']);
});

test('a damaged part from before is thrown away', async () => {
  await setUp();
  mkdirSync(join(stagingFolder('sample'), 'onnx'), { recursive: true });
  writeFileSync(join(stagingFolder('sample'), 'onnx/weights.bin'), 'rubbish');
  writeFileSync(join(stagingFolder('sample'), 'config.json'), '[]');
  await installFromHub(MODEL);
  expectInstalled();
  expect(readFileSync(join(modelFolder('sample'), 'config.json'), 'utf8')).toBe('{}');
});

test('an installed file that was cut later is noticed and completed', async () => {
  const hub = await setUp();
  await installFromHub(MODEL);
  truncateSync(join(modelFolder('sample'), 'onnx/weights.bin'), 5000);
  expect(isInstalled('sample')).toBe(false);
  await installModel('sample');
  expectInstalled();
  expect(hub.downloads()).toEqual([undefined, 'bytes=5000-']);
});

test("the catalogue's checksum outranks the hub's", async () => {
  await setUp();
  const files = [{ path: 'onnx/weights.bin', bytes: WEIGHTS.length, sha256: sha256(Buffer.from('other')) }];
  await expect(installFromHub({ ...MODEL, files })).rejects.toThrow('arrived damaged');
});

test('two installs at once download once', async () => {
  const hub = await setUp();
  await Promise.all([installFromHub(MODEL), installFromHub(MODEL)]);
  expectInstalled();
  expect(hub.downloads()).toHaveLength(1);
});

test('the token goes to the hub and not to the storage host', async () => {
  const hub = await setUp();
  vi.stubEnv('HF_TOKEN', 'test-token');
  await installFromHub(MODEL);
  const seen = new Set(hub.requests.map(({ host, request }) => `${host} ${request.headers.authorization}`));
  expect(seen).toEqual(new Set(['hub Bearer test-token', 'storage undefined']));
});

test('downloads go through the proxy, but for the hosts in NO_PROXY', async () => {
  const hub = await setUp();
  const tunnels = new Set<string>();
  const proxy = await startServer(() => {});
  proxy.server.on('connect', (request, client) => {
    tunnels.add(request.url!);
    const upstream = connect(Number(request.url!.split(':')[1]), '127.0.0.1');
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    client
      .on('error', () => {})
      .pipe(upstream)
      .on('error', () => {})
      .pipe(client);
  });
  vi.stubEnv('HTTP_PROXY', proxy.url);
  vi.stubEnv('NO_PROXY', new URL(hub.url).host);
  await installFromHub(MODEL);
  expectInstalled();
  expect([...tunnels]).toEqual([hub.requests.find(({ host }) => host === 'storage')!.request.headers.host]);
});

test("a network's own certificate is refused, until NODE_EXTRA_CA_CERTS names it", async (context) => {
  await setUp();
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(scratchFolder(), name));
  const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=hub -addext subjectAltName=IP:127.0.0.1';
  execFileSync(needProgram(context, 'openssl'), [...request.split(' '), '-keyout', key, '-out', cert], {
    stdio: 'ignore',
  });
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (_, response) =>
    response.end(WEIGHTS),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  context.onTestFinished(() => server.close().closeAllConnections());
  vi.stubEnv('HF_ENDPOINT', `https://127.0.0.1:${(server.address() as AddressInfo).port}`);

  const model = {
    ...MODEL,
    files: [{ path: 'onnx/weights.bin', bytes: WEIGHTS.length, sha256: sha256(WEIGHTS) }],
  };
  await expect(installFromHub(model)).rejects.toThrow(/not trusted .* NODE_EXTRA_CA_CERTS/);
  vi.stubEnv('NODE_EXTRA_CA_CERTS', cert);
  await installFromHub(model);
  expectInstalled();
});

test.for(['../outside', '.partial', '', 'a/b'])('the id "%s" names no folder', async (id) => {
  await setUp();
  await expect(installModel(id)).rejects.toThrow('There is no model');
  await expect(removeModel(id)).rejects.toThrow('There is no model');
});
