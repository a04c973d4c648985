import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileSource } from '../../../electron/audio/file';
import { createEngine } from '../../../electron/engine';
import { nodeLauncher } from '../../../electron/workers/launcher';
import { addModel } from '../../../models/add';
import { removeModel } from '../../../models/install';
import { DIST, FIXTURES } from '../../support/needs';
import type { Setup } from './earmark';
import { clipsOf, SCRATCH, streamOf } from './material';
import { treeUsage } from './process';
import { percentile, printTable } from './table';

/** 20 changes of model during paced speech. Each fourth one returns to whisper-base, where memory is read. */
export async function switching(setup: Setup) {
  const parakeet = await addModel(join(FIXTURES, 'nemo/parakeet'), { id: 'bench-parakeet' });
  const engine = createEngine({ distFolder: DIST, launch: nodeLauncher(DIST), home: join(SCRATCH, 'home') });
  const stream = await streamOf(clipsOf(setup.set), 180, 0.75);
  const { settings } = await engine.call('getState', {});
  await engine.listen(fileSource(stream.path, { paced: true }), 'file');
  const megabytes = [];
  const switchMs = [];
  for (let round = 0; round <= 5; round++) {
    for (const speechModel of round > 0 ? ['whisper-tiny', parakeet, 'whisper-small', 'whisper-base'] : []) {
      const startedMs = performance.now();
      await engine.call('saveSettings', { ...settings, speechModel });
      await engine.call('prepareSpeech', {});
      switchMs.push(performance.now() - startedMs);
      await sleep(1000);
    }
    await sleep(5000);
    megabytes.push(treeUsage(process.pid).megabytes.toFixed(0));
  }
  await engine.close();
  await removeModel(parakeet);
  printTable(
    '20 switches during live speech',
    ['measure', 'result'],
    [
      [
        'Until the new model is in use, median and longest, ms',
        [0.5, 1].map((share) => percentile(switchMs, share).toFixed(0)).join(' and '),
      ],
      ['Memory on whisper-base at the start and after each 4 switches, MB', megabytes.join(', ')],
    ],
  );
}
