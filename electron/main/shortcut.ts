import { globalShortcut } from 'electron';
import type { Shell } from './shell';

/** A key that is held down repeats, and would stop what it has just started. */
const REPEAT_MS = 700;

export function keepShortcut(shell: Shell): void {
  let held: string | null = null;
  let pressedAtMs = -Infinity;
  const onPress = (): void => {
    const isRepeat = performance.now() - pressedAtMs < REPEAT_MS;
    pressedAtMs = performance.now();
    if (!isRepeat) shell.toggleRecording();
  };
  shell.follow(
    ({ settings }) => settings.desktop.shortcut,
    (shortcut) => {
      if (held) globalShortcut.unregister(held);
      held = shortcut;
      if (shortcut && !globalShortcut.register(shortcut, onPress))
        shell.tell(
          'The shortcut for recording is taken, or this desktop allows none. Choose another, or None, in Settings.',
        );
    },
  );
}
