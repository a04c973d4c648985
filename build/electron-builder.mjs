// What goes into the installers. `npm run dist` builds those of the current platform.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { adaptNativeModules } from './after-pack.mjs';

/** Where Electron's own download is out of reach, a runtime that is already on disk is packed. */
const runtime = process.env.ELECTRON_OVERRIDE_DIST_PATH;
const runtimeVersion = runtime && readFileSync(join(runtime, 'version'), 'utf8').trim().replace(/^v/, '');

/**
 * Leaves out the binaries that npm packages carry for every other platform.
 * @param {'linux' | 'darwin' | 'win32'} platform
 * @param {string} llama The start of the platform's name in node-llama-cpp.
 */
function filesFor(platform, llama) {
  return [
    'dist/**',
    '!dist/{cli.js,index.js,mcp.js,types}',
    `!node_modules/onnxruntime-node/bin/*/!(${platform})`,
    '!node_modules/onnxruntime-node/bin/*/*/!(${arch})',
    `!node_modules/@photostructure/sqlite/prebuilds/!(${platform}-\${arch})`,
    `!node_modules/@node-llama-cpp/!(${llama}-\${arch}*)/**`,
    '!node_modules/**/*{musl,-musl/**}*',
    // Sources, and tools that only an install uses.
    '!node_modules/{adm-zip,global-agent,typescript,@typescript,@types}/**',
    '!node_modules/onnxruntime-node/{lib,script}',
    '!node_modules/@photostructure/sqlite/src',
    '!node_modules/naudiodon/{portaudio,src,scratch}',
    '!node_modules/naudiodon/build/!(Release)',
    '!node_modules/naudiodon/build/Release/!(*.node|*.so.2|*.dylib|*.dll)',
    '!node_modules/node-llama-cpp/{templates,llama/gitRelease.bundle}',
    '!**/*.map',
  ];
}

/** @type {import('electron-builder').Configuration} */
export default {
  appId: 'app.earmark.desktop',
  artifactName: '${productName}-${version}-${arch}.${ext}',
  directories: { output: 'release', buildResources: 'build' },
  ...(runtime && { electronDist: runtime, electronVersion: runtimeVersion }),
  electronLanguages: ['en', 'en-US'],
  // A deb must name a homepage. The release workflow gives the repository's.
  extraMetadata: { homepage: process.env.EARMARK_HOMEPAGE ?? 'https://earmark.invalid' },
  publish: null,
  // All native modules use Node-API, so they need no build for Electron.
  npmRebuild: false,
  // Native code cannot read from the archive. What draws the window, and decides what it may do, stays inside.
  asarUnpack: ['node_modules/**', 'dist/{workers,kokoro}/**', 'dist/*.{onnx,data,flac}'],
  extraResources: ['LICENSE', 'THIRD-PARTY-NOTICES.md', { from: 'dist/licences.txt', to: 'licences.txt' }],
  afterPack: adaptNativeModules,
  electronFuses: {
    runAsNode: false,
    enableNodeOptionsEnvironmentVariable: false,
    enableNodeCliInspectArguments: false,
    enableEmbeddedAsarIntegrityValidation: true,
    onlyLoadAppFromAsar: true,
    // The app sets no cookies, and this fuse would ask for the key store at each start.
    enableCookieEncryption: false,
    // Electron has this one from version 29.
    ...(!(Number.parseInt(runtimeVersion ?? '') < 29) && { grantFileProtocolExtraPrivileges: false }),
    // Changing a fuse breaks Electron's own signature, and Apple Silicon runs nothing unsigned.
    resetAdHocDarwinSignature: true,
  },

  linux: {
    target: ['AppImage', 'deb'],
    files: filesFor('linux', 'linux'),
    // `earmark` is the command's name.
    executableName: 'earmark-desktop',
    icon: 'build/icons',
    category: 'Office',
    synopsis: 'Live meeting transcriber',
    maintainer: 'The Earmark project',
    syncDesktopName: true,
  },
  deb: {
    // Beside Electron's own needs: PortAudio's ALSA, its way to the sound server, and `parec` for system audio.
    depends: [
      'libgtk-3-0',
      'libnotify4',
      'libnss3',
      'libxss1',
      'libxtst6',
      'xdg-utils',
      'libatspi2.0-0',
      'libgbm1',
      'libasound2t64 | libasound2',
      'libasound2-plugins',
      'pulseaudio-utils',
    ],
  },

  mac: {
    target: { target: 'dmg', arch: 'arm64' },
    files: filesFor('darwin', 'mac'),
    icon: 'build/icons/1024x1024.png',
    category: 'public.app-category.productivity',
    hardenedRuntime: true,
    // The workers are helpers of the app, and one of them opens the microphone.
    entitlements: 'build/entitlements.plist',
    entitlementsInherit: 'build/entitlements.plist',
    extendInfo: {
      NSMicrophoneUsageDescription: 'Earmark listens to your meeting to write it down, on this Mac.',
      NSAudioCaptureUsageDescription:
        'Earmark records the other side of a call to write it down, on this Mac.',
    },
  },

  win: { target: 'nsis', files: filesFor('win32', 'win'), icon: 'build/icons/512x512.png' },
  nsis: { artifactName: '${productName}-Setup-${version}-${arch}.${ext}', deleteAppDataOnUninstall: false },
};
