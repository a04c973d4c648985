import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { installModel } from '../../models/install';
import { speechPath } from '../support/audio';
import { startVirtualMicrophone } from '../support/audio-server';
import { commandLine, jsonLines } from '../support/command';
import { startServer } from '../support/hub';
import { eventSchema, meetingSchema } from '../support/interfaces';
import { scratchFolder } from '../support/scratch';
import { startTranscriptionServer } from '../support/transcription-server';

const TINY = ['--model', 'whisper-tiny'];
const textOf = (meeting: { segments: { text: string }[] }) =>
  meeting.segments.map(({ text }) => text).join(' ');
const finalsOf = (events: ReturnType<typeof jsonLines>) =>
  events.filter((event) => event.final && event.segment.text).map((event) => event.segment);

beforeAll(async () => {
  for (const id of ['whisper-tiny', 'minilm']) await installModel(id);
});

test.for([
  [['frobnicate']],
  [['transcribe']],
  [['transcribe', 'a.wav', '--format', 'xml']],
  [['transcribe', 'a.wav', '--padding-ms', '-5']],
  [['transcribe', 'a.wav', '--language', 'english']],
  [['listen', '--device', 'x', '--input', 'a.wav']],
  [['listen', '--duration', 'soon']],
  [['meetings', 'show']],
])('wrong usage exits with 2 and prints no result: %j', async ([args]) => {
  expect(await commandLine().run(...args)).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(/error|Usage/),
  });
});

test.for([
  [['transcribe', __filename, ...TINY], /is not an audio file/],
  [['transcribe', speechPath('yes'), speechPath('yes'), '--model', 'nonesuch'], /no model "nonesuch"/],
  [['transcribe', speechPath('yes'), '--model', 'minilm'], /Choose a speech model/],
  [['listen', '--input', 'nowhere.wav', '--format', 'jsonl'], /does not exist/],
  [['meetings', 'show', '../x'], /no meeting/],
  [['models', 'add', __filename], /neither a folder nor a repository/],
] as const)('a failure exits with 1 and one line: %j', async ([args, message]) => {
  const { code, stdout, stderr } = await commandLine().run(...args);
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr.split('\n')).toEqual([expect.stringMatching(message), '']);
});

test('with no network on first run, one line names the cause and the way out', async () => {
  const hub = await startServer(() => {});
  await hub.stop();
  const earmark = commandLine({
    HF_ENDPOINT: hub.url,
    NO_PROXY: '*',
    no_proxy: '*',
    EARMARK_MODELS: scratchFolder(),
  });
  const { code, stderr } = await earmark.run('transcribe', speechPath('yes'), '--no-facts');
  expect(code).toBe(1);
  expect(stderr).toMatch(/^Could not download Whisper .* cannot be reached .* try again\.\n$/);
});

describe('transcribe', () => {
  test('prints a Meeting a line in the order given, goes on after a bad file, and saves nothing', async () => {
    const earmark = commandLine();
    const files = [speechPath('meeting'), 'nowhere.wav', speechPath('plain-3')];
    const { code, stdout, stderr } = await earmark.run('transcribe', ...files, ...TINY, '--format', 'json');
    expect({ code, stderr }).toEqual({ code: 1, stderr: 'nowhere.wav does not exist. Check the name.\n' });
    const meetings = jsonLines(stdout).map((line) => meetingSchema.parse(line));
    expect(meetings.map(textOf)).toEqual([
      expect.stringMatching(/launch.*legal team/),
      expect.stringMatching(/new office/),
    ]);
    expect(meetings[0].duration).toBeCloseTo(24.9, 1);
    expect(meetings[0].facts).toContainEqual(expect.objectContaining({ kind: 'figure', amount: 42_000 }));
    expect(existsSync(earmark.home)).toBe(false);
  });

  test('with --save makes a meeting that can be listed, shown, exported and deleted', async () => {
    const earmark = commandLine();
    const flags = ['--save', '--no-facts', '--language', 'en-GB', '--compute', 'cpu', '--padding-ms', '400'];
    const { file: _, ...saved } = await earmark.json('transcribe', speechPath('plain-3'), ...TINY, ...flags);
    expect(await earmark.json('meetings', 'list')).toMatchObject([
      { id: saved.id, title: 'plain-3', startedAt: saved.startedAt, duration: saved.duration },
    ]);
    expect(await earmark.json('meetings', 'show', saved.id)).toEqual(saved);
    expect((await earmark.run('meetings', 'export', saved.id, '--format', 'srt')).stdout).toMatch(
      /^1\n00:00:00,\d{3} --> 00:00:02,\d{3}\n.*river/,
    );
    expect(await earmark.run('meetings', 'delete', saved.id)).toMatchObject({ code: 0, stdout: '' });
    expect(await earmark.json('meetings', 'list')).toEqual([]);
  });

  test('with --server sends the audio there', async () => {
    const { url } = await startTranscriptionServer();
    const meeting = await commandLine().json(
      'transcribe',
      speechPath('plain-3'),
      '--server',
      url,
      '--no-facts',
    );
    expect(meeting.segments).toMatchObject([
      { text: 'Our new office is close to the river.', model: 'server' },
    ]);
  });
});

describe('listen', () => {
  const listen = (...args: string[]) => ['listen', ...TINY, '--format', 'jsonl', ...args];

  test('prints events from listening to stopped, ends at --duration, and has stored its finals', async () => {
    const earmark = commandLine();
    const { code, stdout } = await earmark.run(
      ...listen('--input', speechPath('meeting'), '--duration', '8.5'),
    );
    const events = jsonLines(stdout);
    expect(code).toBe(0);
    for (const event of events) eventSchema.parse(event);
    expect([events[0].type, events.at(-1).type]).toEqual(['listening', 'stopped']);
    expect(events.map(({ type }) => type)).toEqual(
      expect.arrayContaining(['speech-start', 'speech-end', 'segment', 'fact']),
    );
    const stored = await earmark.json('meetings', 'show', events[0].meeting);
    expect(stored).toMatchObject({ duration: 8.5, state: 'finished', segments: finalsOf(events) });
    expect(textOf(meetingSchema.parse(stored))).toMatch(/weekly meeting.*launch/);
  });

  test('hears a microphone, and Ctrl-C finishes the last words', async (context) => {
    const microphone = await startVirtualMicrophone(context);
    const earmark = commandLine(microphone.env);
    expect(await earmark.json('devices')).toMatchObject([{ name: 'default', isDefault: true }]);
    const listening = earmark.start(...listen('--device', 'default'));
    await listening.printed('listening');
    await microphone.speak(speechPath('plain-3'));
    listening.signal('SIGINT');
    const { code, stdout } = await listening.done;
    expect(code).toBe(0);
    expect(finalsOf(jsonLines(stdout)).at(-1)).toMatchObject({
      channel: 'microphone',
      text: expect.stringMatching(/river/),
    });
  });

  test('finishes the meeting when its reader goes away', async () => {
    const earmark = commandLine();
    const listening = earmark.start(...listen('--input', speechPath('meeting')));
    await listening.printed('listening');
    listening.child.stdout.destroy();
    expect((await listening.done).code).toBe(0);
    expect(await earmark.json('meetings', 'list')).toMatchObject([{ state: 'finished' }]);
  });
});

test('with no microphone, listen stores nothing, and doctor tells what works and what does not', async (context) => {
  const microphone = await startVirtualMicrophone(context);
  await microphone.unplug();
  const earmark = commandLine(microphone.env);
  expect(await earmark.run('listen')).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/^No microphone was found\..*\n$/),
  });
  expect(await earmark.json('meetings', 'list')).toEqual([]);

  writeFileSync(join(earmark.home, 'settings.json'), '{');
  const { code, stdout } = await earmark.run('doctor', ...TINY, '--compute', 'cpu', '--format', 'json');
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject([
    { check: 'audio', status: 'failed' },
    { check: 'models', status: 'ok' },
    { check: 'compute', status: 'ok', detail: expect.stringContaining('runs on cpu') },
    { check: 'disk' },
    { check: 'data', status: 'warning', detail: expect.stringContaining('settings.json') },
  ]);
});
