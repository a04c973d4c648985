import { useState, type ReactNode } from 'react';
import { messageOf } from '../../electron/contract/errors';
import {
  MICROPHONE_CHECK_MS,
  MicrophoneJudge,
  type MicrophoneVerdict,
} from '../../electron/contract/microphone-check';
import { ActionButton } from '../controls/action-button';
import { appState } from '../engine/app-state';
import { engine } from '../engine/client';
import { LevelBars } from '../recording/level-meter';
import { openMicrophone } from '../recording/microphone';
import { Step } from './step';

const VERDICTS: Record<MicrophoneVerdict, string> = {
  good: 'Earmark hears you.',
  quiet: 'The microphone works, but no voice was heard. Move closer, or turn it up in your sound settings.',
  silent: 'The microphone is silent. Unmute it, or choose another under Record.',
};

async function checkInPage(onLevel: (level: number) => void): Promise<MicrophoneVerdict> {
  const judge = new MicrophoneJudge();
  let end = (): void => {};
  const ended = new Promise<void>((resolve) => (end = resolve));
  const close = await openMicrophone(appState().settings.device, {
    onAudio(samples, sampleRate) {
      onLevel(judge.hear(samples, sampleRate, 2 ** 15));
      if (judge.verdict === 'good') end();
    },
    onLost: end,
  });
  setTimeout(end, MICROPHONE_CHECK_MS);
  await ended;
  await close();
  return judge.verdict;
}

/** Listens by the way that a recording would. */
async function check(onLevel: (level: number) => void): Promise<MicrophoneVerdict> {
  if ((await engine.call('listDevices', {})).capture === 'page') return checkInPage(onLevel);
  const unsubscribe = engine.subscribe((event) => event.type === 'microphone-check' && onLevel(event.level));
  return engine.call('checkMicrophone', {}).finally(unsubscribe);
}

export function MicrophoneCheck(): ReactNode {
  const [level, setLevel] = useState<number>();
  const [outcome, setOutcome] = useState<{ isGood: boolean; message: string }>();
  const run = async (): Promise<void> => {
    setOutcome(undefined);
    const next = await check(setLevel).then(
      (verdict) => ({ isGood: verdict === 'good', message: VERDICTS[verdict] }),
      (error: unknown) => ({ isGood: false, message: messageOf(error) }),
    );
    setLevel(undefined);
    setOutcome(next);
  };
  const action = (
    <ActionButton run={run} busyLabel="Listening…">
      {outcome ? 'Check again' : 'Check'}
    </ActionButton>
  );
  return (
    <Step title="Check your microphone" isDone={outcome?.isGood} action={action}>
      <output className={outcome?.isGood === false ? 'step-problem' : undefined}>
        {outcome?.message ??
          (level === undefined ? 'It takes a few seconds, and records nothing.' : 'Say a few words.')}
      </output>{' '}
      {level !== undefined && <LevelBars level={level} />}
    </Step>
  );
}
