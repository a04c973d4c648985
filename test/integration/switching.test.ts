import { join } from 'node:path';
import { distance } from 'fastest-levenshtein';
import { expect, onTestFinished, test, vi } from 'vitest';
import { bare } from '../../electron/asr/seam';
import { addModel } from '../../models/add';
import { removeModel } from '../../models/install';
import { readAudio, speechPath, speechText } from '../support/audio';
import { silence, sourceOf, spokenWords, startEngine } from '../support/engine';
import { faultyLauncher } from '../support/faults';
import { FIXTURES } from '../support/needs';

const NAMES = ['plain-1', 'plain-3', 'plain-4'] as const;

function switcher(engine: ReturnType<typeof startEngine>['engine']) {
  return async (speechModel: string) => {
    const { settings } = await engine.call('getState', {});
    await engine.call('saveSettings', { ...settings, speechModel });
    await engine.call('prepareSpeech', {});
  };
}

test('20 switches in mid-sentence lose, double and reorder nothing, and leave one worker', async () => {
  const parakeet = `test-parakeet-${process.pid}`;
  await addModel(join(FIXTURES, 'nemo/parakeet'), { id: parakeet });
  onTestFinished(() => removeModel(parakeet));
  // The larger ones are slow to load, so they come seldom.
  const larger: Record<number, string> = { 2: 'whisper-base', 10: 'whisper-small', 11: 'whisper-base' };
  const models = Array.from(
    { length: 20 },
    (_, turn) => larger[turn] ?? (turn % 2 ? parakeet : 'whisper-tiny'),
  );
  const { launch, alive } = faultyLauncher((call) => call.forward());
  const { engine, record, events } = startEngine({ language: 'en' }, { launch });
  const finalsSoFar = () => events.filter((event) => event.type === 'segment' && event.final).length;
  const parts = [];
  for (let turn = 0; turn < 20; turn++) {
    const audio = await readAudio(speechPath(NAMES[turn % 3]!));
    parts.push(
      audio.subarray(0, 20_000),
      () => switcher(engine)(models[turn]!),
      audio.subarray(20_000),
      silence(0.6),
      () => vi.waitUntil(() => finalsSoFar() > turn, 120_000),
    );
  }
  const { segments } = await record(sourceOf(...parts));
  expect(segments.map(({ model }) => model)).toEqual(models);
  for (const [turn, { text }] of segments.entries()) {
    expect(distance(bare(text), bare(speechText(NAMES[turn % 3]!)[0]!)), text).toBeLessThan(4);
  }
  expect(alive.size).toBe(1);
}, 600_000);

test('a model that fails to load leaves the old one running', async () => {
  const { engine, record, messages } = startEngine();
  await engine.call('prepareSpeech', {});
  const failedSwitch = () =>
    expect(switcher(engine)('minilm')).rejects.toThrow('does not turn speech into text');
  const meeting = await record(sourceOf(silence(0.5), failedSwitch, await readAudio(speechPath('plain-1'))));
  expect(meeting.segments).toMatchObject([{ model: 'whisper-base' }]);
  expect(messages()).toContainEqual(expect.stringContaining('Earmark goes on with whisper-base'));
  expect(await engine.call('getState', {})).toMatchObject({
    speech: { status: 'ready' },
    nextSpeech: { status: 'failed' },
  });
});

test('transcribing again replaces the lines and keeps an edited fact; a cancel changes nothing', async () => {
  const { engine } = startEngine({ speechModel: 'whisper-tiny' });
  const { id, facts } = await engine.transcribeFile(speechPath('meeting'), { save: true, facts: true });
  const isReport = ({ kind, text }: { kind: string; text: string }) =>
    kind === 'action' && text.includes('report');
  await engine.call('editFact', {
    meeting: id,
    id: facts.find(isReport)!.id,
    changes: { text: 'Post the report' },
  });
  const before = await engine.call('getMeeting', { id });

  const cancelled = engine.call('transcribeAgain', { id, model: 'whisper-base' });
  await engine.call('cancelTranscribeAgain', { id });
  expect(await cancelled).toBeNull();
  expect(await engine.call('getMeeting', { id })).toEqual(before);

  const after = (await engine.call('transcribeAgain', { id, model: 'whisper-base' }))!;
  expect(new Set(after.segments.map(({ model }) => model))).toEqual(new Set(['whisper-base']));
  expect(spokenWords(after).join(' ')).toContain('send the final report');
  expect(after.facts.filter(isReport)).toMatchObject([{ text: 'Post the report' }]);
  for (const { segment, quote } of after.facts.flatMap(({ evidence }) => evidence)) {
    expect(after.segments.find(({ id: other }) => other === segment)?.text).toContain(quote);
  }
});
