import { expect, test } from 'vitest';
import type { EngineEvent } from '../../electron/contract/events';
import { InputWatch } from '../../electron/engine/input-watch';

test('the silence that fills a gap is no dead microphone, but the silence after it is', () => {
  const events: EngineEvent[] = [];
  const watch = new InputWatch('m', 'microphone', (event) => events.push(event));
  const silence = (seconds: number) => {
    watch.push(new Float32Array(seconds * 16_000), { clockSample: 0, lagSamples: 0, paused: false });
    return events.splice(0);
  };
  watch.excuse(30 * 16_000);
  expect(silence(30)).toMatchObject([{ type: 'level', isDead: false }]);
  expect(silence(7)).toMatchObject([{ type: 'level', isDead: false }]);
  expect(silence(2)).toMatchObject([{ type: 'level', isDead: true }, { about: 'silent-input' }]);
});
