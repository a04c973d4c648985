// Installs the committed source as other people would: npm run check:install
import { execFile, spawn } from 'node:child_process';
import { copyFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { endProcess, needElectron, startDisplay } from '../e2e/support/doors';
import { eventually } from '../e2e/support/page';
import { speechPath } from '../support/audio';
import { needProgram, ROOT } from '../support/needs';
import { scratchFolder } from '../support/scratch';

/** `npm run` hands this project's own settings down, and a user has none of them. */
const userEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(?!config_(nodedir|registry|cache)$)|^ONNXRUNTIME_/i.test(name),
  ),
);

async function run(cwd: string, program: string, ...args: string[]) {
  const env = { ...userEnv, EARMARK_HOME: join(cwd, 'home') };
  return (await promisify(execFile)(program, args, { cwd, env })).stdout;
}

const SOURCES = {
  async tarball() {
    const folder = scratchFolder();
    await run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', folder);
    return join(folder, readdirSync(folder)[0]!);
  },
  'git URL': async () => `git+${pathToFileURL(ROOT).href}`,
};

const TYPED_USE = `
import { openEarmark, type Fact } from 'earmark';
for await (const event of openEarmark().listen()) if (event.type === 'fact') event.fact satisfies Fact;
// @ts-expect-error
openEarmark({ model: 1 });
`;

test.for(Object.entries(SOURCES))('from the %s', { timeout: 900_000 }, async ([, source], context) => {
  needElectron(context);
  const xdotool = needProgram(context, 'xdotool');
  const folder = scratchFolder();
  writeFileSync(join(folder, 'package.json'), '{}');
  await run(folder, 'npm', 'install', '--no-audit', '--no-fund', await source());
  const earmark = join(folder, 'node_modules/.bin/earmark');
  expect(await run(folder, earmark, 'transcribe', speechPath('plain-3'))).toMatch(/close to the river/);

  copyFileSync(join(ROOT, 'docs/examples/live-facts.mjs'), join(folder, 'example.mjs'));
  expect(await run(folder, process.execPath, 'example.mjs', speechPath('meeting'))).toMatch(
    /action: .*final report/,
  );
  writeFileSync(join(folder, 'use.mts'), TYPED_USE);
  await run(
    folder,
    join(ROOT, 'node_modules/.bin/tsc'),
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    'use.mts',
  );

  const env = { ...userEnv, ...(await startDisplay(context)), EARMARK_HOME: join(folder, 'home') };
  const app = spawn(earmark, { cwd: folder, env, stdio: 'ignore' });
  context.onTestFinished(() => endProcess(app));
  const findWindow = () =>
    promisify(execFile)(xdotool, ['search', '--onlyvisible', '--name', 'Earmark'], { env });
  await eventually(async () => (await findWindow()).stdout).toMatch(/^\d+/);
  await endProcess(app);
  expect(app.exitCode).toBe(0);
});
