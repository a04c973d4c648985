// npm runs this before it packs the command, and when it installs from a git URL.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/**
 * ONNX Runtime's install script fetches CUDA, and fails the whole install where it cannot. Our `.npmrc` has no
 * say in someone else's project, so the package travels inside ours, without that script.
 */
function dropCudaDownload() {
  const path = new URL('../node_modules/onnxruntime-node/package.json', import.meta.url);
  const manifest = JSON.parse(readFileSync(path, 'utf8'));
  delete manifest.scripts.postinstall;
  writeFileSync(path, `${JSON.stringify(manifest, null, 2)}\n`);
}

/** @param {string} script @param {string[]} args */
function run(script, ...args) {
  const cwd = fileURLToPath(new URL('..', import.meta.url));
  const { status } = spawnSync(process.execPath, [script, ...args], { cwd, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(1);
}

// npm also runs it after `npm ci`, which whoever called follows with a build of their own.
if (process.env.npm_command !== 'ci') {
  dropCudaDownload();
  run('build/bundle.mjs');
  run('node_modules/typescript/bin/tsc', '--project', 'build/tsconfig.types.json');
}
