import { Ear, Mic, Volume2, VolumeX } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { IconButton } from '../controls/icon-button';
import { changeSettings, useApp } from '../engine/app-state';
import { attempt } from '../notices/store';
import { startListening, stopListening, useListening } from './listening';

/** A press shorter than this latches, for those who cannot hold a button. The next press sends the question. */
const TAP_MS = 350;

function useIsOpen(mode: string): boolean {
  return useListening(({ state }) => state?.mode === mode && state.status !== 'closed');
}

export function PushToTalk(): ReactNode {
  const isOpen = useIsOpen('push-to-talk');
  const pressedMs = useRef<number>(undefined);
  const press = (): void => {
    pressedMs.current = isOpen ? undefined : performance.now();
    if (isOpen) stopListening(false);
    else startListening('push-to-talk');
  };
  const release = (): void => {
    if (pressedMs.current !== undefined && performance.now() - pressedMs.current > TAP_MS)
      stopListening(false);
    pressedMs.current = undefined;
  };
  useEffect(() => {
    const onDown = (event: KeyboardEvent): void => {
      if (event.key === 'Escape' && isOpen) stopListening(true);
      if (event.key === 'F2' && !event.repeat) press();
    };
    const onUp = ({ key }: KeyboardEvent): void => {
      if (key === 'F2') release();
    };
    const stop = new AbortController();
    window.addEventListener('keydown', onDown, stop);
    window.addEventListener('keyup', onUp, stop);
    window.addEventListener('pointerup', release, stop);
    window.addEventListener('blur', release, stop);
    return () => stop.abort();
  });
  return (
    <button
      type="button"
      className="icon-button talk"
      aria-label="Ask by voice"
      aria-keyshortcuts="F2"
      aria-pressed={isOpen}
      title="Hold to ask by voice (F2)"
      onPointerDown={({ button }) => button === 0 && press()}
      // A click with no pointer comes from the keyboard or a screen reader.
      onClick={({ detail }) => {
        if (detail !== 0) return;
        press();
        release();
      }}
    >
      <Mic />
    </button>
  );
}

export function HandsFree(): ReactNode {
  const isOpen = useIsOpen('hands-free');
  return (
    <button
      type="button"
      className="icon-button talk"
      aria-label="Hands-free questions"
      aria-pressed={isOpen}
      title="Hands-free questions"
      onClick={() => (isOpen ? stopListening(true) : startListening('hands-free'))}
    >
      <Ear />
    </button>
  );
}

export function Mute(): ReactNode {
  const voice = useApp(({ settings }) => settings.voice);
  const isHeldBack = useApp(({ recording }) => recording !== null) && !voice.whileRecording;
  const change = isHeldBack ? { whileRecording: true, muted: false } : { muted: !voice.muted };
  return (
    <IconButton
      icon={voice.muted || isHeldBack ? VolumeX : Volume2}
      label={
        isHeldBack
          ? 'Speak answers during recordings'
          : voice.muted
            ? 'Speak the answers'
            : 'Mute the answers'
      }
      onClick={() => attempt(changeSettings({ voice: { ...voice, ...change } }))}
    />
  );
}
