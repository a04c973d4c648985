import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { ROOT } from '../support/needs';
import { scratchFolder } from '../support/scratch';
import { endProcess, firstLine } from './support/doors';

test.for([
  ['npm start', 'build/start.mjs'],
  ['earmark alone', 'dist/cli.js'],
])(
  'without Electron, %s says so in one line and serves the page until Ctrl-C',
  async ([, script], context) => {
    const absent = join(scratchFolder(), 'absent');
    const start = spawn(process.execPath, [join(ROOT, script!)], {
      env: {
        ...process.env,
        EARMARK_HOME: scratchFolder(),
        ELECTRON_OVERRIDE_DIST_PATH: absent,
        BROWSER: absent,
      },
    });
    context.onTestFinished(() => endProcess(start));
    const messages = text(start.stderr);
    const page = await fetch(await firstLine(start.stdout));
    expect(await page.text()).toContain('<title>Earmark</title>');

    start.kill('SIGINT');
    expect(await once(start, 'exit')).toEqual([0, null]);
    expect((await messages).split('\n').filter((line) => line.includes('Electron'))).toEqual([
      'Electron could not be downloaded, so Earmark opens in your browser instead.',
    ]);
  },
);
