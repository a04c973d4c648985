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

/** A native dialog cannot be clicked from here, so each is answered with this button. Gives the questions so far. */
export async function answerDialogs(app: ElectronApplication, label: string) {
  const questions = await app.evaluateHandle((_, chosen) => {
    const seen: string[] = [];
    process.mainModule!.require('electron').dialog.showMessageBox = async (
      _window: unknown,
      { message, buttons }: Electron.MessageBoxOptions,
    ) => {
      seen.push(message);
      return { response: buttons!.indexOf(chosen) };
    };
    return seen;
  }, label);
  return () => questions.jsonValue();
}

/** Resolves when the app has noticed. A script that is sent to the page before then never returns. */
export function killPage(app: ElectronApplication): Promise<void> {
  return inMain(app, ({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0]!;
    process.kill(webContents.getOSProcessId(), 'SIGKILL');
    return new Promise<void>((resolve) => webContents.once('render-process-gone', () => resolve()));
  });
}

/** Playwright does not follow a page past its crash. */
export function shownTranscript(app: ElectronApplication): Promise<string> {
  return inMain(app, ({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0]!;
    return webContents.isCrashed() || webContents.isLoading()
      ? ''
      : webContents.executeJavaScript('document.querySelector(".transcript")?.innerText ?? ""');
  });
}
