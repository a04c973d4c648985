import * as z from 'zod';

/** Electron accelerators. None is Ctrl+Alt with a letter alone, which is AltGr on many keyboards. */
export const RECORD_SHORTCUTS = [
  'CommandOrControl+Alt+Shift+R',
  'CommandOrControl+Shift+F9',
  'CommandOrControl+Shift+Space',
] as const;

export const desktopSettingsSchema = z.object({
  /** Starts and stops a recording from any program. Null for none. */
  shortcut: z.enum(RECORD_SHORTCUTS).nullable().default(RECORD_SHORTCUTS[0]),
  /** A small window on top of the others shows the speech during a recording. */
  captions: z.boolean().default(false),
  tray: z.boolean().default(true),
});

export type DesktopSettings = z.infer<typeof desktopSettingsSchema>;

/** What a menu, the tray or the shortcut asks of the page. */
export type ShellAction = 'record' | 'search' | 'home' | 'ask' | 'actions' | 'models' | 'settings';
