import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import OpenAI from 'openai';
import { afterAll, beforeAll } from 'vitest';
import { API_LIMITS } from '../../electron/contract/limits';
import { createEngine, type Engine } from '../../electron/engine';
import { startServer, type LocalServer } from '../../electron/server';
import { nodeLauncher, type WorkerLauncher } from '../../electron/workers/launcher';
import type { WorkerRequest } from '../../electron/workers/protocol';
import { DIST } from './needs';

export const PATIENCE = { timeout: 60_000 };

/** One real engine for a whole test file, with a record of what it asks of its workers. */
export function shareApi() {
  const home = mkdtempSync(join(tmpdir(), 'earmark-api-'));
  const calls: (WorkerRequest & { worker: string })[] = [];
  const servers: LocalServer[] = [];
  let held: Promise<void> | undefined;
  const launch: WorkerLauncher = (name) => {
    const worker = nodeLauncher(DIST)(name);
    return {
      ...worker,
      send(message) {
        calls.push({ ...(message as WorkerRequest), worker: name });
        if (held && name === 'speech') void held.then(() => worker.send(message));
        else worker.send(message);
      },
    };
  };
  let engine: Engine;
  beforeAll(() => {
    engine = createEngine({
      distFolder: DIST,
      launch,
      home,
      overrides: { compute: 'cpu', speechModel: 'whisper-tiny' },
    });
    // They load side by side.
    return Promise.all([engine.call('prepareSpeech', {}), drain(engine.speak(''))]).then(() => {});
  });
  afterAll(async () => {
    await Promise.all(servers.map((server) => server.close()));
    await engine.close();
    rmSync(home, { recursive: true, force: true });
  });

  return {
    home,
    calls,
    engine: () => engine,
    async serve(limits: Partial<typeof API_LIMITS> = {}) {
      const server = await startServer(engine, DIST, 0, { ...API_LIMITS, ...limits });
      servers.push(server);
      const { url, key } = server.api;
      return {
        url,
        key,
        pageUrl: server.url,
        client: new OpenAI({ baseURL: url, apiKey: key, maxRetries: 0 }),
      };
    },
    /** Keeps calls from the speech model, until the function that it returns is called. */
    holdModel() {
      const release = new AbortController();
      held = once(release.signal, 'abort').then(() => void (held = undefined));
      return () => release.abort();
    },
  };
}

export async function drain<Item>(items: AsyncIterable<Item>) {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}
