import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { DIST, ROOT } from '../../support/needs';
import { scratchFolder } from '../../support/scratch';

/** The built app as it stands on a computer where the PortAudio binding did not compile. */
export function installWithoutPortAudio(): string {
  const root = scratchFolder();
  cpSync(DIST, join(root, 'dist'), { recursive: true });
  cpSync(join(ROOT, 'package.json'), join(root, 'package.json'));
  mkdirSync(join(root, 'node_modules'));
  for (const name of readdirSync(join(ROOT, 'node_modules'))) {
    if (name.startsWith('.') || name === 'naudiodon') continue;
    symlinkSync(join(ROOT, 'node_modules', name), join(root, 'node_modules', name), 'junction');
  }
  return root;
}
