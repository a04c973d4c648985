import type { BrowserWindow } from 'electron';
import type { DesktopSettings, ShellAction } from '../contract/desktop';
import { messageOf } from '../contract/errors';
import type { AppState, EngineEvent } from '../contract/events';
import { IPC_CHANNELS } from '../contract/messages';
import type { Engine } from '../engine';

/** A recording that has not begun by then has failed or waits for a permission, and the window says which. */
const START_MS = 4000;

/** What the menus, the tray and the shortcut can do. */
export class Shell {
  constructor(
    readonly window: BrowserWindow,
    readonly engine: Engine,
    private current: AppState,
  ) {
    engine.subscribe((event) => {
      if (event.type === 'state') this.current = event.state;
    });
  }

  get state(): AppState {
    return this.current;
  }

  /** Calls `apply` now, and whenever the part that `select` picks has changed. */
  follow<Part>(select: (state: AppState) => Part, apply: (part: Part) => void): void {
    let last: string | undefined;
    const check = (state: AppState): void => {
      const part = select(state);
      const json = JSON.stringify([part]);
      if (json === last) return;
      last = json;
      apply(part);
    };
    check(this.current);
    this.engine.subscribe((event) => event.type === 'state' && check(event.state));
  }

  reveal(): void {
    if (this.window.isMinimized()) this.window.restore();
    this.window.show();
  }

  show(action: Exclude<ShellAction, 'record'>): void {
    this.reveal();
    this.send({ type: 'shell', action });
  }

  /** Leaves the focus where it is, which is likely the call. */
  toggleRecording(): void {
    const before = this.current.recording;
    this.send({ type: 'shell', action: 'record' });
    if (before) return;
    const timer = setTimeout(() => this.reveal(), START_MS);
    const unsubscribe = this.engine.subscribe((event) => {
      if (event.type !== 'state' || !event.state.recording) return;
      clearTimeout(timer);
      unsubscribe();
    });
  }

  change(changes: Partial<DesktopSettings>): void {
    const { settings } = this.current;
    this.attempt(
      this.engine.call('saveSettings', { ...settings, desktop: { ...settings.desktop, ...changes } }),
    );
  }

  attempt(work: Promise<unknown>): void {
    work.catch((error: unknown) => this.tell(messageOf(error)));
  }

  tell(message: string): void {
    if (this.window.isDestroyed()) return;
    const { webContents } = this.window;
    const send = (): void => this.send({ type: 'notice', message });
    if (webContents.isLoading()) webContents.once('did-stop-loading', send);
    else send();
  }

  private send(event: EngineEvent): void {
    if (!this.window.isDestroyed()) this.window.webContents.send(IPC_CHANNELS.event, event);
  }
}
