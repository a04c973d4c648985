import { execFileSync } from 'node:child_process';
import {
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { EngineEvent } from '../../electron/contract/events';
import type { Engine } from '../../electron/engine';
import { startServer } from '../../electron/server';
import { nodeLauncher } from '../../electron/workers/launcher';
import { PLANNING, storeMeeting, withStore } from '../e2e/support/meetings';
import { agreementDb, joinAudio, readAudio, rms, speechPath, tone, wavBytes } from '../support/audio';
import { commandLine } from '../support/command';
import { silence, sourceOf, spokenWords, startEngine } from '../support/engine';
import { DIST, needProgram } from '../support/needs';
import { scratchFolder } from '../support/scratch';

const TINY = { speechModel: 'whisper-tiny', language: 'en' };
const VTT = `WEBVTT

00:00:01.000 --> 00:00:04.000
<v Zoë>I'll send the report to Shivon by Friday.

00:00:05.000 --> 00:00:08.000
<v Imani>We decided to use the blue logo.
`;

function saved(name: string, bytes: Uint8Array | string): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, bytes);
  return path;
}

function storeAudio(home: string, channels: { microphone: Float32Array; system?: Float32Array }): string {
  return withStore(home, (store) => {
    const { id } = store.createMeeting({ title: 'Call' });
    for (const [name, audio] of Object.entries(channels)) store.journal(id, name as 'system').append(audio);
    return store.finishMeeting(id).id;
  });
}

const audioFiles = (home: string, id: string) =>
  readdirSync(join(home, 'meetings', id)).filter((name) => name.includes('.pcm') || name.includes('.opus'));
const holding = (home: string, text: string) =>
  readdirSync(home, { recursive: true, encoding: 'utf8' }).filter(
    (name) => statSync(join(home, name)).isFile() && readFileSync(join(home, name)).includes(text),
  );
const actionOf = async (engine: Engine, id: string) =>
  (await engine.call('getMeeting', { id })).facts.filter(({ kind }) => kind === 'action');

test('a transcript is imported with its facts, which follow a corrected line', async () => {
  const { engine, events } = startEngine();
  const path = saved('Weekly.vtt', Buffer.from(`\ufeff${VTT.replaceAll('\n', '\r\n')}`, 'utf16le'));
  utimesSync(path, new Date(), new Date('2026-03-10T12:00'));
  const { id, ...summary } = (await engine.importFile(path))!;
  expect(summary).toMatchObject({ title: 'Weekly', duration: 8, state: 'finished' });
  expect(await actionOf(engine, id)).toMatchObject([{ owner: 'Zoë', due: '2026-03-13' }]);
  expect(await engine.call('getAudioSeconds', { id })).toBe(0);

  const text = "I'll send the report to Siobhan by Thursday.";
  expect(await engine.call('editSegment', { meeting: id, id: 's1', text })).toMatchObject({
    terms: ['Siobhan'],
  });
  for (const { evidence } of await actionOf(engine, id)) expect(text).toContain(evidence[0]!.quote);
  await expect
    .poll(() => actionOf(engine, id), { timeout: 60_000 })
    .toMatchObject([{ due: '2026-03-12', text: expect.stringContaining('Siobhan') }]);

  const [action] = await actionOf(engine, id);
  await engine.call('editFact', { meeting: id, id: action!.id, changes: { status: 'done' } });
  await engine.call('editSegment', { meeting: id, id: 's1', text: ' ' });
  expect(await actionOf(engine, id)).toEqual([]);
  await engine.call('restoreSegment', { meeting: id, id: 's1' });
  await engine.call('saveTypedNotes', { id, text: '  As typed\r\n\t<b>' });

  const { base64 } = await engine.call('exportMeeting', { id, format: 'json' });
  const copy = (await engine.importFile(saved('copy.json', Buffer.from(base64, 'base64'))))!;
  expect(await engine.call('getMeeting', copy)).toMatchObject({
    ...summary,
    typedNotes: '  As typed\r\n\t<b>',
    segments: [{ text, edited: true }, { speaker: 'Imani' }],
  });
  expect(await actionOf(engine, copy.id)).toMatchObject([{ status: 'done' }]);
  expect(events.filter((event) => 'message' in event)).toEqual([]);
});

test('in a long meeting the facts of a corrected line come first, and the others stay', async () => {
  const { engine, home } = startEngine();
  const lines = Array.from({ length: 600 }, (_, at) => PLANNING.lines[at % 8]!);
  const id = storeMeeting(home, { ...PLANNING, lines });
  await engine.call('editSegment', { meeting: id, id: 'line-7', text: "I'll water the plants by Friday." });
  // Closing waits for the line's own facts, and not for the reading of the whole meeting.
  await engine.close();
  const { facts } = withStore(home, (store) => store.getMeeting(id));
  expect(facts.map(({ text }) => text)).toEqual([
    ...PLANNING.facts.map(({ text }) => text),
    expect.stringMatching(/water the plants/i),
  ]);
});

test('a line corrected during a recording keeps its facts, and the meeting its given name', async () => {
  const { engine, events, until, record } = startEngine(TINY);
  const isFinal = (event: EngineEvent) => event.type === 'segment' && event.final;
  const correct = async () => {
    await until(isFinal);
    const { meeting, segment } = events.find(isFinal) as Extract<EngineEvent, { type: 'segment' }>;
    await engine.call('editSegment', {
      meeting,
      id: segment.id,
      text: "I'll book the train tickets by Friday.",
    });
    await engine.call('renameMeeting', { id: meeting, title: 'Mine' });
    await expect(engine.call('deleteMeeting', { id: meeting })).rejects.toThrow('being recorded');
  };
  const [first, second] = [await readAudio(speechPath('plain-1')), await readAudio(speechPath('plain-2'))];
  const meeting = await record(sourceOf(first, silence(1), correct, second));
  expect(meeting.title).toBe('Mine');
  expect(meeting.facts.filter(({ kind }) => kind === 'action')).toMatchObject([
    { text: expect.stringContaining('train tickets') },
  ]);
});

test('an import reports its progress, and one that is cancelled or unreadable leaves nothing', async () => {
  const { engine, home, events, messages } = startEngine(TINY);
  const speech = await readAudio(speechPath('meeting'));
  const long = saved('Long.wav', wavBytes(joinAudio(Array.from({ length: 10 }, () => speech))));
  engine.subscribe((event) => {
    const job = event.type === 'imports' && event.imports[0];
    if (job && job.name === 'Long.wav' && job.done) void engine.call('cancelImport', job);
  });
  const files = [
    long,
    saved('empty.m4a', ''),
    saved('photo.png', Buffer.alloc(99, 1)),
    saved('blank.txt', '\n'),
    speechPath('meeting'),
  ];
  const results = await Promise.all(files.map((path) => engine.importFile(path)));
  expect(results).toEqual([null, null, null, null, expect.objectContaining({ title: 'meeting' })]);
  expect(messages()).toEqual(
    [/empty\.m4a is empty/, /photo\.png .*not a text file/, /blank\.txt has no words/].map((words) =>
      expect.stringMatching(words),
    ),
  );
  expect(readdirSync(join(home, 'meetings'))).toEqual([results[4]!.id]);
  const shares = events.flatMap(
    (event) =>
      (event.type === 'imports' && event.imports[0]?.name === 'meeting.flac' && event.imports[0].done) || [],
  );
  expect(shares.length).toBeGreaterThan(1);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBeGreaterThan(0.9);
});

test('a deletion can be undone, and then leaves no trace on the disk', async () => {
  const { engine, home } = startEngine();
  const id = storeMeeting(home, PLANNING);
  await engine.call('saveTypedNotes', { id, text: 'Xylophones' });
  const before = await engine.call('getMeeting', { id });
  await engine.call('deleteMeeting', { id });
  expect([await engine.call('listMeetings', {}), await engine.call('listOpenActions', {})]).toEqual([[], []]);
  await expect(engine.call('getMeeting', { id })).rejects.toThrow('no meeting');
  await engine.call('restoreMeeting', { id });
  expect(await engine.call('getMeeting', { id })).toEqual(before);

  await engine.call('deleteMeeting', { id });
  await engine.close();
  for (const word of ['recycled', 'ylophones', 'catalogue']) expect(holding(home, word)).toEqual([]);
  expect(existsSync(join(home, 'meetings', id))).toBe(false);
});

test('a deletion that a crash left behind is finished by the next start', async () => {
  const { engine, home } = startEngine();
  const id = storeMeeting(home, PLANNING);
  withStore(home, ({ database }) => database.run("UPDATE meetings SET deleted_at = '2020-01-01T00:00:00Z'"));
  await engine.tidy();
  await expect(engine.call('restoreMeeting', { id })).rejects.toThrow('left the disk');
  expect(holding(home, 'recycled')).toEqual([]);
});

test('audio goes after its time, unless speech in it is not written down yet', async () => {
  const { engine, home } = startEngine({ keepAudioDays: 30 });
  const [old, failed, recent] = [1, 2, 3].map(() => storeAudio(home, { microphone: tone(440, 1) })) as [
    string,
    string,
    string,
  ];
  withStore(home, (store) => {
    store.saveFailedSpan(failed, { channel: 'microphone', start: 0, end: 1, reason: 'It stopped.' });
    const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString();
    store.database.run(
      'UPDATE meetings SET finished_at = iif(id = ?, ?, ?)',
      recent,
      daysAgo(29),
      daysAgo(31),
    );
  });
  expect(await engine.call('getAudioUse', { keepAudioDays: 30 })).toEqual({ bytes: 96_000, expiring: 1 });
  await engine.tidy();
  expect([old, failed, recent].map((id) => audioFiles(home, id))).toEqual([
    [],
    ['microphone.opus'],
    ['microphone.opus'],
  ]);
  expect((await engine.call('getMeeting', { id: old })).duration).toBe(1);
  await expect(engine.call('transcribeAgain', { id: old, model: 'whisper-tiny' })).rejects.toThrow(
    'no stored audio',
  );
});

test('compressed audio plays from any byte, mixed and on time, and other programs can read it', async (context) => {
  const { engine, home } = startEngine();
  const microphone = await readAudio(speechPath('meeting'));
  const system = joinAudio([silence(20), tone(300, 2).map((sample) => sample / 2)]);
  const mix = microphone.map((sample, i) => sample + (system[i] ?? 0));
  const id = storeAudio(home, { microphone, system });
  const server = await startServer(engine, DIST, 0);
  onTestFinished(() => server.close());
  const get = (range?: string) => fetch(`${server.url}audio/${id}.wav`, { headers: range ? { range } : {} });
  const bytes = async (range?: string) => Buffer.from(await (await get(range)).arrayBuffer());

  const whole = await bytes();
  expect(agreementDb(mix, await readAudio(saved('mix.wav', whole)))).toBeGreaterThan(40);
  for (const [start, end] of [
    [0, 10],
    [41, 47],
    [333, 300_002],
  ] as const)
    expect((await bytes(`bytes=${start}-${end}`)).equals(whole.subarray(start, end + 1))).toBe(true);
  expect((await get(`bytes=${whole.length}-`)).status).toBe(416);

  await engine.tidy();
  expect(audioFiles(home, id)).toEqual(['microphone.opus', 'system.opus']);
  const archive = join(home, 'meetings', id, 'microphone.opus');
  expect(statSync(archive).size).toBeLessThan((microphone.length * 2) / 7);
  expect(await bytes()).toHaveLength(whole.length);
  const from = 19 * 16_000 + 123;
  const part = new Int16Array(
    new Uint8Array(await bytes(`bytes=${44 + 2 * from}-${43 + 2 * (from + 64_000)}`)).buffer,
  );
  expect(
    agreementDb(
      mix.subarray(from, from + 64_000),
      Float32Array.from(part, (sample) => sample / 32_768),
    ),
  ).toBeGreaterThan(12);

  const raw = execFileSync(
    needProgram(context, 'ffmpeg'),
    ['-v', 'error', '-i', archive, '-ar', '16000', '-f', 'f32le', '-'],
    { maxBuffer: 1e8 },
  );
  expect(rms(new Float32Array(new Uint8Array(raw).buffer)) / rms(microphone)).toBeCloseTo(1, 1);
});

test('noise that starts and stops on the second, an offset and a single sample all compress', async () => {
  const { engine, home, messages } = startEngine();
  const noise = Float32Array.from({ length: 16_000 }, (_, i) => Math.sin(i * i));
  const microphone = joinAudio([silence(1), noise, silence(1), silence(1).fill(0.5)]);
  const id = storeAudio(home, { microphone, system: Float32Array.of(0.5) });
  await engine.tidy();
  expect([messages(), audioFiles(home, id)]).toEqual([[], ['microphone.opus', 'system.opus']]);
});

test('compression that is killed or reads back wrong keeps the journal, and the next run finishes', async () => {
  const home = scratchFolder();
  const speech = await readAudio(speechPath('meeting'));
  const id = storeAudio(home, { microphone: joinAudio([speech, speech, speech]) });
  const journal = join(home, 'meetings', id, 'microphone.pcm');
  const draft = join(home, 'meetings', id, 'microphone.opus.part');
  const original = readFileSync(journal);

  for (const [fault, message] of [
    ['kill', /stays uncompressed: The audio worker stopped/],
    ['damage', /stays uncompressed/],
  ] as const) {
    const launch = (name: string) => {
      const worker = nodeLauncher(DIST)(name);
      void vi
        .waitUntil(() => existsSync(draft) && statSync(draft).size > 0, { timeout: 60_000, interval: 1 })
        .then(() => (fault === 'kill' ? worker.kill() : truncateSync(draft, 0)));
      return worker;
    };
    rmSync(draft, { force: true });
    const { engine, messages } = startEngine({}, { home, launch });
    await engine.tidy();
    expect(messages()).toEqual([expect.stringMatching(message)]);
    expect(readFileSync(journal).equals(original)).toBe(true);
    expect(audioFiles(home, id)).not.toContain('microphone.opus');
  }
  writeFileSync(draft, 'Left by a crash');
  await startEngine({}, { home }).engine.tidy();
  expect(audioFiles(home, id)).toEqual(['microphone.opus']);
});

test('a failed span is retried, and a meeting transcribed again, from compressed audio', async () => {
  const { engine, home } = startEngine(TINY);
  const id = storeAudio(home, {
    microphone: joinAudio([
      await readAudio(speechPath('plain-1')),
      silence(1),
      await readAudio(speechPath('plain-2')),
    ]),
  });
  withStore(home, (store) =>
    store.saveFailedSpan(id, { channel: 'microphone', start: 0, end: 3.5, reason: 'It stopped.' }),
  );
  const { duration } = await engine.call('getMeeting', { id });
  await engine.tidy();
  const archive = readFileSync(join(home, 'meetings', id, 'microphone.opus'));
  await engine.call('finishMeeting', { id });
  expect(spokenWords(await engine.call('getMeeting', { id })).join(' ')).toMatch(
    /^the train leaves the station[^.]*$/,
  );
  await engine.tidy();
  const again = (await engine.call('transcribeAgain', { id, model: 'whisper-tiny' }))!;
  expect([spokenWords(again).join(' '), again.duration]).toEqual([
    expect.stringMatching(/train leaves.*garden/),
    duration,
  ]);
  await engine.tidy();
  expect(audioFiles(home, id)).toEqual(['microphone.opus']);
  expect(readFileSync(join(home, 'meetings', id, 'microphone.opus')).equals(archive)).toBe(true);
});

test('the command imports, compresses and renames, and goes on past a bad file', async () => {
  const { home, run, json } = commandLine();
  const files = [speechPath('plain-1'), 'missing.mp3', saved('Weekly.vtt', VTT)];
  const { code, stdout, stderr } = await run(
    'meetings',
    'import',
    ...files,
    '--date',
    '2026-03-10',
    '--model',
    'whisper-tiny',
  );
  expect([code, stderr]).toEqual([1, expect.stringContaining('missing.mp3 does not exist')]);
  const [recording, transcript] = stdout.trim().split('\n') as [string, string];
  expect(audioFiles(home, recording)).toEqual(['file.opus']);
  await run('meetings', 'rename', transcript, ' Zoë’s\nsync ');
  expect(await json('meetings', 'show', transcript)).toMatchObject({
    title: 'Zoë’s sync',
    facts: expect.arrayContaining([expect.objectContaining({ due: '2026-03-13' })]),
  });
  expect((await run('meetings', 'rename', transcript, ' ')).code).toBe(2);
});
