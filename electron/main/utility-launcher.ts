import { utilityProcess } from 'electron';
import { workerScript, type WorkerLauncher } from '../workers/launcher';

/** Runs workers as Electron's utility processes, which end with the app even when it is killed. */
export function utilityLauncher(distFolder: string): WorkerLauncher {
  return (name) => {
    const child = utilityProcess.fork(workerScript(distFolder, name), [], {
      serviceName: `Earmark ${name}`,
      execArgv: ['--js-flags=--expose-gc'],
      stdio: process.env.EARMARK_DEBUG ? 'inherit' : 'ignore',
    });
    let hasExited = false;
    child.once('exit', () => (hasExited = true));

    // `child.kill()` sends SIGTERM, which workers ignore and a hung one could not answer.
    const kill = (): void => {
      if (hasExited) return;
      if (child.pid === undefined) return void child.once('spawn', kill);
      try {
        process.kill(child.pid, 'SIGKILL');
      } catch {
        // It has just ended by itself.
      }
    };
    return {
      send: (message) => child.postMessage(message),
      onMessage: (listener) => child.on('message', listener),
      onExit: (listener) => child.once('exit', (code) => listener(`stopped (exit code ${code})`)),
      kill,
    };
  };
}
