// Makes the copies of two native modules work away from the checkout, and with the fuses set.
import { existsSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** A packed file may be a link to the checkout's own. @param {string} path @param {string | Buffer} content */
function replace(path, content) {
  rmSync(path);
  writeFileSync(path, content);
}

/** On Linux, naudiodon names PortAudio's folder by the absolute path of its build. @param {string} binding */
function findPortAudioBeside(binding) {
  const bytes = readFileSync(binding);
  const tail = bytes.indexOf('/naudiodon/build/Release\0');
  if (tail < 0) throw new Error(`${binding} no longer holds the library path that this step replaces.`);
  const [start, end] = [bytes.lastIndexOf(0, tail) + 1, bytes.indexOf(0, tail)];
  bytes.fill(0, start, end).write('$ORIGIN', start);
  replace(binding, bytes);
}

/**
 * node-llama-cpp tries its binary in a fork, which with the `runAsNode` fuse off would start the app again.
 * The worker is a process of its own already, and is tried again on the CPU if it crashes.
 * @param {string} file
 */
function skipForkedTrial(file) {
  replace(file, 'export const testBindingBinary = async () => true;\n');
}

/** @param {import('electron-builder').AfterPackContext} context */
export function adaptNativeModules({ appOutDir, packager, electronPlatformName }) {
  const modules = join(realpathSync(packager.getResourcesDir(appOutDir)), 'app.asar.unpacked/node_modules');
  const binding = join(modules, 'naudiodon/build/Release/naudiodon.node');
  if (!existsSync(binding)) {
    throw new Error('The PortAudio binding is not built. Install a C++ compiler, then run "npm ci" again.');
  }
  if (electronPlatformName === 'linux') findPortAudioBeside(binding);
  skipForkedTrial(join(modules, 'node-llama-cpp/dist/bindings/utils/testBindingBinary.js'));
}
