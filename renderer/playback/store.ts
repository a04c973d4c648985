import { create } from 'zustand';
import type { Evidence } from '../../electron/contract/facts';
import { useMirror } from '../engine/app-state';
import { engine } from '../engine/client';
import { useMeetingView } from '../meeting/store';
import { notify } from '../notices/store';
import { quoteTimes } from './word-places';

/** Word times are a little loose, so playing starts this much early and a quote ends this much late. */
const LEAD_SECONDS = 0.08;
const TAIL_SECONDS = 0.25;
const TICK_MS = 40;
export const SKIP_SECONDS = 5;

interface Playback {
  /** Zero when the open meeting has nothing to play. */
  seconds: number;
  /** Null until the user first plays or seeks. */
  time: number | null;
  isPlaying: boolean;
  speed: number;
  /** Counts the jumps, after which the transcript finds the place again. */
  jumps: number;
}

export const usePlayback = create<Playback>(() => ({
  seconds: 0,
  time: null,
  isPlaying: false,
  speed: 1,
  jumps: 0,
}));

/** It fetches only what it is about to play, and keeps the pitch at any speed. */
const audio = Object.assign(new Audio(), { preload: 'metadata' });
let address = '';
let [startAt, stopAt] = [0, Infinity];
let ticker: number | undefined;

function tick(): void {
  if (audio.currentTime >= stopAt) audio.pause();
  // The lead belongs to the word that was asked for, and must not light the one before it.
  usePlayback.setState({ time: Math.max(startAt, audio.currentTime) });
}

function onPlayOrPause(): void {
  clearInterval(ticker);
  if (!audio.paused) ticker = window.setInterval(tick, TICK_MS);
  usePlayback.setState({ isPlaying: !audio.paused });
}

for (const type of ['play', 'pause', 'emptied']) audio.addEventListener(type, onPlayOrPause);
audio.addEventListener('error', () => {
  notify({ message: 'The audio of this meeting could not be played. It may have been removed or damaged.' });
  unload();
});
// What the loudspeakers play would end up in the recording.
useMirror.subscribe(({ app }) => app?.recording && audio.pause());
// A spoken answer is not talked over.
engine.subscribe(({ type }) => type === 'reply-sound' && audio.pause());

function unload(): void {
  audio.removeAttribute('src');
  audio.load();
}

/** Makes a meeting's audio the one to play. Returns the function that lets go of it. */
export function openAudio(id: string, seconds: number): () => void {
  address = `audio/${id}.wav`;
  usePlayback.setState({ seconds });
  return () => {
    unload();
    usePlayback.setState({ seconds: 0, time: null, isPlaying: false });
  };
}

export function seek(to: number, lead = 0): void {
  const { seconds, jumps } = usePlayback.getState();
  if (seconds === 0) return;
  const time = Math.max(0, Math.min(seconds, to));
  if (!audio.src) audio.src = address;
  audio.currentTime = Math.max(0, time - lead);
  [startAt, stopAt] = [time, Infinity];
  usePlayback.setState({ time, jumps: jumps + 1 });
}

export function skip(seconds: number): void {
  seek((usePlayback.getState().time ?? 0) + seconds);
}

export function playFrom(start: number, end = Infinity): void {
  if (usePlayback.getState().seconds === 0 || useMirror.getState().app?.recording) return;
  seek(start, LEAD_SECONDS);
  stopAt = end + TAIL_SECONDS;
  // A fault arrives as an `error` event. Any other rejection is a pause that came first.
  audio.play().catch(() => {});
}

export function togglePlaying(): void {
  const { time, seconds } = usePlayback.getState();
  if (!audio.paused) audio.pause();
  else playFrom(time === null || audio.ended || time >= seconds ? 0 : time);
}

export function pause(): void {
  audio.pause();
}

export function setSpeed(speed: number): void {
  audio.playbackRate = audio.defaultPlaybackRate = speed;
  usePlayback.setState({ speed });
}

/** Plays the first quote and stops. If the meeting is playing on, it goes on from there. */
export function hear([first]: Evidence[]): void {
  const segment = useMeetingView.getState().meeting?.segments.find(({ id }) => id === first?.segment);
  if (!segment) return;
  const { start, end } = quoteTimes(segment, first!);
  playFrom(start, !audio.paused && stopAt === Infinity ? Infinity : end);
}
