import type { EngineEvent } from '../contract/events';
import type { Engine, EngineOptions } from '../engine';
import { openStore, type Store } from '../store/store';
import { nodeLauncher } from '../workers/launcher';
import { clearStatus, showDownload, showStatus, tell } from './output';

/** The command is one bundled file, at the top of the build's folder. */
export const DIST_FOLDER = __dirname;

export const launch = nodeLauncher(DIST_FOLDER);

function showProgress(event: EngineEvent): void {
  if (event.type === 'download') showDownload(event.model, event);
  if (event.type === 'notice') tell(event.message);
  if (event.type !== 'state') return;
  const { status, model } = event.state.speech;
  if (status === 'loading') showStatus(`Loading ${model}…`);
  if (status === 'ready') clearStatus();
}

/** Shows what goes wrong in a meeting without ending it. */
export function showProblems(event: EngineEvent): void {
  if (event.type === 'warning' || event.type === 'error') tell(event.message);
}

export function withStore<Result>(work: (store: Store) => Result): Result {
  const store = openStore();
  try {
    return work(store);
  } finally {
    store.close();
  }
}

/** Runs `work` with an engine whose progress goes to standard error, then closes that engine. */
export async function withEngine<Result>(
  overrides: EngineOptions['overrides'],
  work: (engine: Engine) => Promise<Result>,
): Promise<Result> {
  const { createEngine } = await import('../engine');
  const engine = createEngine({ distFolder: DIST_FOLDER, launch, overrides });
  engine.subscribe(showProgress);
  try {
    return await work(engine);
  } finally {
    clearStatus();
    await engine.close();
  }
}
