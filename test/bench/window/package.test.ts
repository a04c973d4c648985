// The Linux package's size, and the time from its start to a Record button: npx vitest run test/bench/window/package
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { buildPackage, openPackage } from '../../e2e/support/package';
import { button } from '../../e2e/support/page';
import { scratchFolder } from '../../support/scratch';

const STARTS = 5;

test('the package starts', { timeout: 300_000 }, async (context) => {
  const { folder, program } = await buildPackage(context);
  const bytes = Number.parseInt(execFileSync('du', ['-sb', folder], { encoding: 'utf8' }));
  const [home, startMs] = [scratchFolder(), [] as number[]];
  for (let start = 0; start < STARTS; start++) {
    const { page, startedMs, end } = await openPackage(context, program, { home });
    await button(page, 'Record').waitFor();
    startMs.push(Math.round(performance.now() - startedMs));
    expect(await button(page, 'Record').isEnabled()).toBe(true);
    await end();
  }
  console.log({ megabytes: Math.round(bytes / 1e6), startMs });
});
