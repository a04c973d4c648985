// Installs what is missing, then builds. It runs before any package exists, so it uses only Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = dirname(dirname(fileURLToPath(import.meta.url)));

/** @param {string} message @returns {never} */
function fail(message) {
  console.error(message);
  process.exit(1);
}

/** @param {string} path */
function readJson(path) {
  return JSON.parse(readFileSync(join(root, path), 'utf8'));
}

function checkNode() {
  const oldest = readJson('package.json').engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(oldest, 'en', { numeric: true }) < 0) {
    fail(`Earmark needs Node ${oldest} or later, and this is ${process.versions.node}. Update Node.`);
  }
}

/** npm writes its own record last, so an install that was cut short has none. */
function isInstalled() {
  if (!existsSync(join(root, 'node_modules/.package-lock.json'))) return false;
  const installed = readJson('node_modules/.package-lock.json').packages;
  return Object.entries(readJson('package-lock.json').packages).every(([path, wanted]) =>
    installed[path]
      ? installed[path].version === wanted.version
      : path === '' || wanted.optional || wanted.devOptional,
  );
}

function install() {
  console.error('Installing packages. This takes a minute or two, once.');
  /** @type {NodeJS.ProcessEnv} */
  const env = { ONNXRUNTIME_NODE_INSTALL: 'skip', ...process.env };
  // The PortAudio binding compiles at install. Node's own headers save node-gyp a download that may be blocked.
  const nodeFolder = dirname(dirname(process.execPath));
  if (existsSync(join(nodeFolder, 'include/node/node_api.h'))) env.npm_config_nodedir ??= nodeFolder;

  // Through a shell, because on Windows npm is a script.
  const command = 'npm ci --include=dev --no-audit --no-fund --loglevel=error';
  if (spawnSync(command, { cwd: root, env, shell: true, stdio: ['ignore', 2, 2] }).status !== 0) {
    fail('The packages could not be installed. Check the network and the error above, then try again.');
  }
}

checkNode();
if (!isInstalled()) install();
if (spawnSync(process.execPath, [join(root, 'build/bundle.mjs')], { stdio: 'inherit' }).status !== 0) {
  fail('The build failed. The error is above.');
}
