import { onTestFinished } from 'vitest';
import type { AudioSource } from '../../electron/audio/source';
import type { EngineEvent } from '../../electron/contract/events';
import { createEngine, type EngineOptions } from '../../electron/engine';
import { nodeLauncher } from '../../electron/workers/launcher';
import { DIST } from './needs';
import { scratchFolder } from './scratch';

/** A real engine on a data folder of its own, with a record of its events. It ends with the test. */
export function startEngine(
  overrides: EngineOptions['overrides'] = {},
  options: Partial<EngineOptions> = {},
) {
  const home = options.home ?? scratchFolder();
  const engine = createEngine({
    distFolder: DIST,
    launch: nodeLauncher(DIST),
    overrides: { compute: 'cpu', ...overrides },
    ...options,
    home,
  });
  onTestFinished(() => engine.close());
  const events: EngineEvent[] = [];
  engine.subscribe((event) => events.push(event));

  /** Resolves on the first event, past or future, that passes the test. */
  const until = (test: (event: EngineEvent) => unknown) =>
    new Promise<void>((resolve) => {
      if (events.some(test)) return resolve();
      engine.subscribe((event) => test(event) && resolve());
    });
  /** Takes a source through the live path to its end, and gives the stored meeting. */
  const record = async (source: AudioSource) => {
    const { meeting: id } = await engine.listen(source, 'file');
    await until((event) => event.type === 'stopped' && event.meeting === id);
    return engine.call('getMeeting', { id });
  };
  const messages = () => events.flatMap((event) => ('message' in event ? [event.message] : []));
  return { engine, home, events, until, record, messages };
}

/** Gives audio as fast as it is taken. A function among the parts is awaited there. */
export function sourceOf(...parts: (Float32Array | (() => unknown))[]): AudioSource {
  return async function* () {
    for (const part of parts) {
      if (typeof part === 'function') await part();
      else {
        for (let at = 0; at < part.length; at += 1600) {
          yield { type: 'audio', samples: part.subarray(at, at + 1600) };
          await new Promise(setImmediate);
        }
      }
    }
  };
}

export function silence(seconds: number) {
  return new Float32Array(seconds * 16_000);
}

export function plainWords(text: string) {
  return text.toLowerCase().match(/[\p{L}\p{N}']+/gu) ?? [];
}

export function spokenWords({ segments }: { segments: { text: string }[] }) {
  return plainWords(segments.map(({ text }) => text).join(' '));
}
