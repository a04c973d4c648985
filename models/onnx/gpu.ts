import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Provider } from './session';

export const PROVIDER_NAMES: Record<Provider, string> = {
  cpu: 'the CPU',
  cuda: 'CUDA',
  dml: 'DirectML',
  coreml: 'Core ML',
  webgpu: 'WebGPU',
};

/** ONNX Runtime's CUDA libraries are there only when the user asked for them at install. */
function hasCuda(): boolean {
  const binaries = join(dirname(require.resolve('onnxruntime-node/package.json')), 'bin');
  const library = join(process.platform, process.arch, 'libonnxruntime_providers_cuda.so');
  return readdirSync(binaries).some((api) => existsSync(join(binaries, api, library)));
}

/** The GPU providers that ONNX Runtime ships for this system, the most promising first. */
export function gpuProviders(): Provider[] {
  if (process.platform === 'win32') return ['webgpu', 'dml'];
  if (process.platform === 'darwin') return ['webgpu', 'coreml'];
  if (process.arch !== 'x64') return [];
  return hasCuda() ? ['cuda', 'webgpu'] : ['webgpu'];
}

/**
 * False when any adapter could only be software. The binding does not name its adapter, so elsewhere a
 * software one is found by timing: it runs on the same cores as the CPU provider, many times slower.
 */
export function mayHaveGpu(): boolean {
  if (process.platform !== 'linux') return true;
  const drivers = process.env.VK_DRIVER_FILES ?? process.env.VK_ICD_FILENAMES;
  if (drivers?.split(':').every((file) => /swiftshader|lvp|lavapipe/i.test(file))) return false;
  const hasRenderNode =
    existsSync('/dev/dri') && readdirSync('/dev/dri').some((name) => name.startsWith('renderD'));
  return hasRenderNode || existsSync('/dev/nvidia0') || existsSync('/dev/dxg');
}
