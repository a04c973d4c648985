import type * as Electron from 'electron';
import type { ElectronApplication } from 'playwright-core';

/** Runs a function in the main process. Playwright's own first argument is empty on Electron 25. */
export function inMain<Result>(app: ElectronApplication, run: (electron: typeof Electron) => Result) {
  const source = `(${run.toString()})(process.mainModule.require('electron'))`;
  return app.evaluate(source) as Promise<Awaited<Result>>;
}

export async function workerPid(app: ElectronApplication, name: string): Promise<number> {
  const processes = await inMain(app, (electron) => electron.app.getAppMetrics());
  const worker = processes.find((metric) => metric.name === `Earmark ${name}`);
  if (!worker) throw new Error(`No ${name} worker is running.`);
  return worker.pid;
}
