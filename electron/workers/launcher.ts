import { fork } from 'node:child_process';
import { join } from 'node:path';

export interface WorkerProcess {
  send(message: object): void;
  onMessage(listener: (message: unknown) => void): void;
  /** `how` completes the sentence "The worker …". */
  onExit(listener: (how: string) => void): void;
  kill(): void;
}

/** Starts the worker built from `electron/workers/entries/<name>.ts`. */
export type WorkerLauncher = (name: string) => WorkerProcess;

export function workerScript(distFolder: string, name: string): string {
  return join(distFolder, 'workers', `${name}.js`);
}

/** The launcher outside Electron. Native libraries print on their own, so workers get no standard output. */
export function nodeLauncher(distFolder: string): WorkerLauncher {
  return (name) => {
    const child = fork(workerScript(distFolder, name), {
      serialization: 'advanced',
      // A worker's JavaScript is light, so the default young generation would be 30 MB of waste.
      execArgv: ['--max-semi-space-size=2', '--expose-gc'],
      stdio: ['ignore', 'ignore', process.env.EARMARK_DEBUG ? 'inherit' : 'ignore', 'ipc'],
    });
    return {
      // A message to a dead worker is reported once, through its exit.
      send: (message) => child.send(message, () => {}),
      onMessage: (listener) => child.on('message', listener),
      onExit: (listener) => {
        child.once('error', (error) => listener(`could not start (${error.message})`));
        child.once('exit', (code, signal) => listener(`stopped (${signal ?? `exit code ${code}`})`));
      },
      kill: () => child.kill('SIGKILL'),
    };
  };
}
