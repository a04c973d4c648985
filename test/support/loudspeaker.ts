import { spawn } from 'node:child_process';
import type { TestContext } from 'vitest';
import { needProgram } from './needs';

const LOUD = 200;

/** Listens to a source of the virtual sound server, and notes when each audible sample came. */
export function listenTo(context: TestContext, env: Record<string, string>, source: string) {
  const args = [`--device=${source}`, '--format=s16le', '--rate=16000', '--channels=1', '--latency-msec=10'];
  const child = spawn(needProgram(context, 'parec'), args, {
    env: { ...process.env, ...env },
  });
  context.onTestFinished(() => void child.kill());
  const chunks: Buffer[] = [];
  /** As `performance.now()` counts, to within about 10 ms. */
  const loudMs: number[] = [];
  child.stdout.on('data', (bytes: Buffer) => {
    chunks.push(bytes);
    for (let at = 0; at + 1 < bytes.length; at += 2)
      if (Math.abs(bytes.readInt16LE(at)) > LOUD) loudMs.push(performance.now() - (bytes.length - at) / 32);
  });
  return {
    loudMs,
    samples() {
      const all = Buffer.concat(chunks);
      return Float32Array.from({ length: all.length >> 1 }, (_, i) => all.readInt16LE(2 * i) / 32_768);
    },
  };
}
