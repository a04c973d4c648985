import { create } from 'zustand';
import { messageOf } from '../../electron/contract/errors';
import type { ListeningMode, ListeningState } from '../../electron/contract/replies';
import { appState } from '../engine/app-state';
import { engine, useConnection } from '../engine/client';
import { attempt } from '../notices/store';
import { openMicrophone } from '../recording/microphone';
import { toBase64 } from '../recording/uplink';
import { interrupt, prepareReplies, useAsk } from './store';

export const useListening = create<{ state: ListeningState | null }>(() => ({
  state: null,
}));

/** A release can come before the microphone is open, so starts and stops run in turn. */
let steps: Promise<void> = Promise.resolve();
let capture: Promise<'device' | 'page'> | undefined;
let closeMicrophone: (() => Promise<void>) | undefined;

async function releaseMicrophone(): Promise<void> {
  const close = closeMicrophone;
  closeMicrophone = undefined;
  await close?.();
}

async function open(mode: ListeningMode): Promise<void> {
  const { conversation, meeting } = useAsk.getState();
  const fail = (problem: string): void => {
    attempt(
      engine.call('stopListening', { discard: true }).then(() => {
        useListening.setState({
          state: { conversation, mode, status: 'closed', text: '', problem },
        });
      }),
    );
  };
  await releaseMicrophone();
  useListening.setState({
    state: { conversation, mode, status: 'opening', text: '' },
  });
  try {
    const { recording, settings } = appState();
    const how =
      recording?.phase === 'recording'
        ? 'device'
        : await (capture ??= engine.call('listDevices', {}).then((list) => list.capture));
    await engine.call('startListening', {
      mode,
      capture: how,
      conversation,
      meeting,
    });
    if (how === 'device') return;
    closeMicrophone = await openMicrophone(settings.device, {
      onAudio: (samples, sampleRate) =>
        void engine.call('pushQuestionAudio', { pcm: toBase64([samples]), sampleRate }).catch(() => {}),
      onLost: () => fail('The microphone was unplugged.'),
    });
  } catch (error) {
    capture = undefined;
    fail(messageOf(error));
  }
}

export function startListening(mode: ListeningMode): void {
  if (mode === 'push-to-talk') interrupt();
  prepareReplies();
  steps = steps.then(() => open(mode));
}

export function stopListening(discard: boolean): void {
  const stop = async (): Promise<void> => {
    if ((useListening.getState().state?.status ?? 'closed') === 'closed') return;
    await releaseMicrophone();
    await engine.call('stopListening', { discard });
  };
  steps = steps.then(stop).catch(() => {});
}

engine.subscribe((event) => {
  if (event.type !== 'listening-state') return;
  const { conversation, status } = event.state;
  if (conversation !== useListening.getState().state?.conversation) return;
  useListening.setState({ state: event.state });
  attempt(status === 'closed' ? releaseMicrophone() : engine.call('keepListening', { conversation }));
});

useConnection.subscribe((connection) => {
  if (connection !== 'lost') return;
  useListening.setState({ state: null });
  attempt(releaseMicrophone());
});
