// npm run bench:api -- [routes] [recording]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { defaultThreads } from '../../../models/onnx/session';
import { DIST } from '../../support/needs';
import { percentile, printTable } from '../speech/table';
import { listen, record, speakByHttp, speakBySocket, talk, transcribe, type Served } from './clients';

const CLIENTS = [1, 4, 20];
/** Live clients start spread over this long, about one sentence, as people do not all pause together. */
const SPREAD_MS = 3000;

type Client = (index: number, count: number) => Promise<number[]>;

const summary = (ms: number[]) => `${Math.round(percentile(ms, 0.5))} / ${Math.round(Math.max(...ms))}`;

async function together(count: number, client: Client, rounds = 1) {
  const all: number[] = [];
  for (let round = 0; round < rounds; round++)
    all.push(
      ...(await Promise.all(Array.from({ length: count }, (_, index) => client(index, count)))).flat(),
    );
  return all;
}

function spread(served: Served, pcm: Uint8Array): Client {
  return (index, count) => sleep((SPREAD_MS * index) / count).then(() => listen(served, pcm));
}

async function routes(served: Served) {
  const cases: [string, Client, (count: number) => number][] = [
    ['Transcription: the reply', () => transcribe(served), (count) => Math.ceil(5 / count)],
    ['Speech, mp3: the first bytes', () => speakByHttp(served, 'mp3'), (count) => Math.ceil(4 / count)],
    ['Speech socket: the first audio', () => speakBySocket(served), (count) => Math.ceil(4 / count)],
    ['Live socket: end of speech to final', spread(served, await talk(2)), () => 1],
  ];
  const rows: string[][] = [];
  for (const [name, client, rounds] of cases) {
    const cells = [];
    for (const count of CLIENTS) cells.push(summary(await together(count, client, rounds(count))));
    rows.push([name, ...cells]);
    console.error(`${name}: ${cells.join(', ')}`);
  }
  printTable('Median / worst, in ms', ['route', ...CLIENTS.map((count) => `${count} at once`)], rows);
}

async function recording(served: Served) {
  const [pcm, short] = [await talk(3), await talk(2)];
  const alone = await record(served, pcm);
  let isOver = false;
  const repeated = (client: () => Promise<number[]>) => async () => {
    while (!isOver) await client();
    return [];
  };
  const [loaded] = await Promise.all([
    record(served, pcm).finally(() => (isOver = true)),
    together(12, spread(served, short)),
    together(
      4,
      repeated(() => transcribe(served)),
    ),
    together(
      4,
      repeated(() => speakBySocket(served)),
    ),
  ]);
  printTable(
    "A recording's end of speech to final: median / worst, in ms",
    ['alone', 'beside 12 live, 4 file and 4 speech clients'],
    [[summary(alone), summary(loaded)]],
  );
}

async function main() {
  const home = mkdtempSync(join(tmpdir(), 'earmark-bench-'));
  const server = spawn(process.execPath, [join(DIST, 'cli.js'), 'serve'], {
    env: { ...process.env, EARMARK_HOME: home },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  try {
    const [page] = (await once(createInterface(server.stdout), 'line')) as [string];
    const { origin, pathname } = new URL(page);
    const served = { page, url: `${origin}/v1`, key: pathname.replaceAll('/', '') };
    console.log(`${cpus()[0]?.model}, ${defaultThreads()} threads, Node ${process.version}`);
    // The models load first.
    const pcm = await talk(1);
    await Promise.all([transcribe(served), speakByHttp(served, 'mp3'), listen(served, pcm)]);
    const asked = process.argv.slice(2);
    for (const [name, part] of Object.entries({ routes, recording }))
      if (asked.length === 0 || asked.includes(name)) await part(served);
  } finally {
    server.kill();
    await once(server, 'exit');
    rmSync(home, { recursive: true, force: true });
  }
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exit(1);
});
