import { create } from 'zustand';
import type { AppState } from '../../electron/contract/events';
import type { Settings } from '../../electron/contract/settings';
import { attempt } from '../notices/store';
import { engine, whenConnected } from './client';

/** The engine's own state, mirrored. It is null until the engine first answers. */
export const useMirror = create<{ app: AppState | null }>(() => ({ app: null }));

/** For components inside `App`, which draws nothing before the state has come. */
export function useApp<Part>(select: (app: AppState) => Part): Part {
  return useMirror(({ app }) => select(app!));
}

export function appState(): AppState {
  return useMirror.getState().app!;
}

async function readState(): Promise<void> {
  useMirror.setState({ app: await engine.call('getState', {}) });
}

/** Shows the change at once, and takes it back if the engine refuses it. */
export async function changeSettings(changes: Partial<Settings>): Promise<void> {
  const settings = { ...appState().settings, ...changes };
  useMirror.setState({ app: { ...appState(), settings } });
  try {
    await engine.call('saveSettings', settings);
  } catch (error) {
    attempt(readState());
    throw error;
  }
}

/** A failure arrives in the state, where `SpeechBanner` shows it. */
export function prepareSpeech(): void {
  engine.call('prepareSpeech', {}).catch(() => {});
}

engine.subscribe((event) => event.type === 'state' && useMirror.setState({ app: event.state }));
whenConnected(() => attempt(readState().then(prepareSpeech)));
