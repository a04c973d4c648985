import { Captions, CaptionsOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../controls/icon-button';
import { changeSettings, useApp } from '../engine/app-state';
import { attempt } from '../notices/store';

export function CaptionsButton(): ReactNode {
  const desktop = useApp(({ settings }) => settings.desktop);
  if (!window.earmark) return null;
  return (
    <IconButton
      icon={desktop.captions ? CaptionsOff : Captions}
      label={desktop.captions ? 'Hide captions' : 'Show captions on top of other windows'}
      onClick={() => attempt(changeSettings({ desktop: { ...desktop, captions: !desktop.captions } }))}
    />
  );
}
