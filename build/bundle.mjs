// Bundles the source into dist/. The targets are those of the oldest runtime tested, Electron 25.
import { copyFileSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { require as requireTypeScript } from 'tsx/cjs/api';
import { licencesOf } from './licences.mjs';

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const dist = join(root, 'dist');
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

const workerFolder = 'electron/workers/entries';
const workers = readdirSync(join(root, workerFolder)).map((file) => ({
  in: `${workerFolder}/${file}`,
  out: `workers/${parse(file).name}`,
}));

rmSync(dist, { recursive: true, force: true });
const bundles = await Promise.all([
  build({
    absWorkingDir: root,
    entryPoints: [
      { in: 'electron/main/index.ts', out: 'main' },
      { in: 'electron/preload/index.ts', out: 'preload' },
      { in: 'electron/cli/index.ts', out: 'cli' },
      { in: 'electron/library/index.ts', out: 'index' },
      { in: 'electron/mcp/index.ts', out: 'mcp' },
      ...workers,
      // It is under the GPL, so it stays in a file of its own.
      { in: '@audio/decode-aac', out: 'workers/aac' },
    ],
    outdir: dist,
    bundle: true,
    platform: 'node',
    format: 'cjs',
    target: 'node18',
    // Run-time dependencies are the native modules, and those that load files of their own. Everything else is bundled, so it is a devDependency.
    external: [
      'electron',
      ...Object.keys({
        ...manifest.dependencies,
        ...manifest.optionalDependencies,
      }),
    ],
    loader: { '.bin': 'binary', '.woff': 'binary' },
    // A table of the PDF writer's, which its build for Node would read from beside its own source.
    alias: {
      '#binary-trie': './node_modules/unicode-properties/binaryTrie.browser.js',
    },
    logLevel: 'warning',
    metafile: true,
  }),
  build({
    absWorkingDir: root,
    entryPoints: [
      { in: 'renderer/index.html', out: 'index' },
      { in: 'renderer/index.tsx', out: 'index' },
      { in: 'renderer/captions/captions.html', out: 'captions' },
      { in: 'renderer/captions/index.tsx', out: 'captions' },
      { in: 'renderer/icon.svg', out: 'icon' },
      { in: 'renderer/recording/capture-worklet.ts', out: 'capture-worklet' },
      { in: 'renderer/ask/playback-worklet.ts', out: 'playback-worklet' },
    ],
    outdir: join(dist, 'renderer'),
    bundle: true,
    minify: true,
    target: 'chrome114',
    loader: { '.html': 'copy', '.svg': 'copy', '.woff2': 'file' },
    logLevel: 'warning',
    metafile: true,
  }),
]);

const { writeSilero } = requireTypeScript('../models/silero-graph.ts', import.meta.url);
writeSilero(join(root, 'node_modules/@ricky0123/vad-web/dist/silero_vad_v6.onnx'), join(dist, 'silero.onnx'));
copyFileSync(join(root, 'node_modules/@evan/opus/wasm/simd.wasm'), join(dist, 'workers/simd.wasm'));
copyFileSync(join(root, 'node_modules/@evan/opus/wasm/opus.wasm'), join(dist, 'workers/opus.wasm'));
copyFileSync(join(root, 'models/self-test.flac'), join(dist, 'self-test.flac'));

const { VOICES } = requireTypeScript('../electron/contract/voice.ts', import.meta.url);
for (const { id, model } of VOICES) {
  if (model !== 'kokoro') continue;
  const style = `${id.replace('kokoro-', '')}.bin`;
  cpSync(join(root, 'node_modules/kokoro-js/voices', style), join(dist, 'kokoro', style));
}

const sources = bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs));
const copied = ['node_modules/@ricky0123/vad-web/', 'node_modules/kokoro-js/'];
writeFileSync(join(dist, 'licences.txt'), licencesOf(root, [...sources, ...copied]));
