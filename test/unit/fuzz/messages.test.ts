import { EventEmitter, once } from 'node:events';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { WebSocket } from 'ws';
import { OversizedJson, parseBoundedJson } from '../../../electron/contract/json';
import { rateLimit } from '../../../electron/server/rate';
import { serveSocket } from '../../../electron/server/socket';
import { PLANNING, storeMeeting } from '../../e2e/support/meetings';
import { startEngine } from '../../support/engine';
import { altered, mangled, runs } from '../../support/fuzz';

const depthOf = (value: unknown): number =>
  typeof value === 'object' && value ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0;

test('JSON is refused exactly when it is nested too deep, whatever its strings hold', () => {
  const text = fc.string({ unit: fc.constantFrom('"', '\\', '[', '{', ']', ',', 'a') });
  const property = fc.property(fc.jsonValue({ stringUnit: text }), fc.nat(4), (value, depth) => {
    const parse = () => parseBoundedJson(JSON.stringify(value), { depth, values: Infinity });
    if (depthOf(value) > depth) expect(parse).toThrow(OversizedJson);
    else expect(JSON.stringify(parse())).toBe(JSON.stringify(value));
  });
  fc.assert(property, runs(300));
});

test('the rate limit lets a steady client through, and nobody past its burst and rate', () => {
  const property = fc.property(fc.array(fc.nat(300), { size: 'medium' }), (gapsMs) => {
    let nowMs = 0;
    const mayPass = rateLimit({ perSecond: 10, burst: 5 }, () => nowMs);
    let passed = 0;
    for (const gapMs of gapsMs) {
      nowMs += gapMs;
      if (mayPass()) passed++;
      else expect(gapMs).toBeLessThan(100);
    }
    expect(passed).toBeLessThanOrEqual(5 + nowMs / 100);
  });
  fc.assert(property, runs(200));
});

test('any message gets a result, an error in plain words or a closed socket, and harms no meeting', async () => {
  const { engine, home } = startEngine();
  const id = storeMeeting(home, PLANNING);
  const { segments } = await engine.call('getMeeting', { id });
  // Only commands that need no model, device or network.
  const requests = Object.entries({
    getMeeting: { id },
    renameMeeting: { id, title: 'Sync' },
    exportMeeting: { id, format: 'md' },
    getAudioUse: { keepAudioDays: 7 },
    searchWords: { query: '"the proofs" print*', limit: 5 },
    editFact: { meeting: id, id: 'paper', changes: { text: 'Print', due: '2031-03-11', amount: 1 } },
    addFact: { meeting: id, kind: 'action', evidence: [{ segment: 'line-7', quote: 'water the plants' }] },
    saveTypedNotes: { id, text: 'Hello' },
    pushAudio: { pcm: 'AAAAAA==', sampleRate: 48_000 },
  }).map(([name, params]) => ({ id: 1, name, params }));
  const json = (value: unknown) => Buffer.from(JSON.stringify(value));
  const messages = fc.oneof(
    ...requests.flatMap((request) => [
      mangled(json(request)),
      altered(request).map(json),
      altered(request.params).map((params) => json({ ...request, params })),
    ]),
  );
  const property = fc.asyncProperty(messages, async (data) => {
    const socket = Object.assign(new EventEmitter(), {
      send: (text: string) => text.startsWith('{"id"') && socket.emit('outcome', JSON.parse(text)),
      close: (code: number) => socket.emit('outcome', { error: `Closed with ${code}.` }),
    });
    serveSocket(socket as unknown as WebSocket, engine);
    const outcome = once(socket, 'outcome');
    socket.emit('message', data);
    const [{ error = 'None.' }] = await outcome;
    socket.emit('close');
    expect(error).toMatch(/^[A-Z].*\.$/s);
    expect(error).not.toMatch(/Cannot read|is not a function|SQLITE|constraint|Invalid (time|array)/);
  });
  await fc.assert(property, runs(500));
  expect((await engine.call('getMeeting', { id })).segments).toEqual(segments);
});
