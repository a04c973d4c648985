import { expect, test } from 'vitest';
import type { Bridge } from '../../electron/contract/messages';
import { speechText } from '../support/audio';
import { smallModel } from '../support/nemo';
import { scratchFolder } from '../support/scratch';
import { openElectron } from './support/doors';
import { answerDialogs } from './support/electron';

test('Parakeet and Nemotron install and give their words inside Electron (field report 8)', async (context) => {
  const models = scratchFolder();
  const { app, page } = await openElectron(context, {
    home: scratchFolder(),
    // An address that is none keeps the window's first-run download from starting.
    env: { EARMARK_MODELS: models, HF_ENDPOINT: 'none' },
  });
  await answerDialogs(app, 'Allow');
  const call = (name: string, params: object) =>
    page.evaluate((args) => (window as unknown as { earmark: Bridge }).earmark.call(...args), [
      name,
      params,
    ] as Parameters<Bridge['call']>);
  for (const id of ['parakeet', 'nemotron'] as const) {
    await call('addModel', { source: smallModel(id) });
    expect(JSON.stringify(await call('measureModel', { id }))).toContain(speechText('plain-1')[0]);
  }
});
