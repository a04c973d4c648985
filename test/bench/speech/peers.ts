import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { modelsFolder } from '../../../models/cache';
import { installModel } from '../../../models/install';
import { defaultThreads } from '../../../models/onnx/session';
import { measure } from './process';

const SCRIPTS = join(__dirname, '../peers');
const cache = () => join(modelsFolder(), '.bench');

/** `EARMARK_BENCH_PYTHON`, or an environment of the benchmark's own with the peers installed. */
export function python() {
  if (process.env.EARMARK_BENCH_PYTHON) return process.env.EARMARK_BENCH_PYTHON;
  const venv = join(cache(), 'venv');
  const program = join(venv, process.platform === 'win32' ? 'Scripts/python' : 'bin/python');
  if (!existsSync(join(venv, 'done'))) {
    console.error('Installing the peers with pip, once.');
    execFileSync('python3', ['-m', 'venv', venv]);
    execFileSync(program, ['-m', 'pip', 'install', '-q', '-r', join(SCRIPTS, 'requirements.txt')]);
    writeFileSync(join(venv, 'done'), '');
  }
  return program;
}

/** Converting the checkpoint is not timed. */
export async function runPeer(peer: string, model: string, paths: string[]) {
  const folder = join(cache(), model);
  if (!existsSync(join(folder, 'done'))) {
    execFileSync(python(), [join(SCRIPTS, 'convert.py'), await installModel(model), folder], {
      stdio: 'pipe',
    });
  }
  const threads = String(defaultThreads());
  return measure(python(), [join(SCRIPTS, 'transcribe.py'), peer, folder, threads, ...paths], {
    OMP_NUM_THREADS: threads,
  });
}

/** Seconds into each clip, by its path. */
export function speechEnds(set: string, paths: string[]): Record<string, number> {
  const file = join(cache(), `speech-ends-${set}.json`);
  if (!existsSync(file)) {
    mkdirSync(cache(), { recursive: true });
    writeFileSync(
      file,
      execFileSync(python(), [join(SCRIPTS, 'speech_ends.py'), ...paths], { stdio: 'pipe' }),
    );
  }
  return JSON.parse(readFileSync(file, 'utf8'));
}

/** In percent. */
export function wordErrorRate(references: string[], hypotheses: string[]) {
  const input = JSON.stringify([references, hypotheses]);
  return Number(execFileSync(python(), [join(SCRIPTS, 'score.py')], { input }).toString());
}
