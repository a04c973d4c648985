import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished, test } from 'vitest';
import { Database } from '../../electron/store/database';
import { markDeleted, writeTypedNotes } from '../../electron/store/library';
import { openStore } from '../../electron/store/store';
import { PLANNING, storeMeeting, withStore } from '../e2e/support/meetings';
import { commandLine, jsonLines } from '../support/command';
import { DIST } from '../support/needs';
import { scratchFolder } from '../support/scratch';

async function connect(home: string) {
  const client = new Client({ name: 'test', version: '1' });
  const args = [join(DIST, 'cli.js'), 'mcp'];
  const transport = new StdioClientTransport({
    command: process.execPath,
    args,
    env: { EARMARK_HOME: home },
  });
  await client.connect(transport);
  onTestFinished(() => client.close());
  // From here on the client checks each result against its tool's schema.
  const { tools } = await client.listTools();
  async function call(name: string, input: Record<string, unknown> = {}) {
    const { isError, content, structuredContent } = await client.callTool({ name, arguments: input });
    const { text } = (content as { text: string }[])[0]!;
    if (isError) throw new Error(text);
    expect(JSON.parse(text)).toEqual(structuredContent);
    return JSON.parse(text);
  }
  return { tools, call, pid: transport.pid! };
}

test('an assistant finds and reads meetings, sees no deleted one, and changes nothing', async () => {
  const home = join(scratchFolder(), 'home');
  const { tools, call, pid } = await connect(home);
  expect(tools.filter(({ annotations }) => annotations?.readOnlyHint)).toHaveLength(6);
  expect(await call('list_meetings')).toEqual({ meetings: [], total: 0, nextOffset: null });
  expect(existsSync(home)).toBe(false);

  const meeting = storeMeeting(home, { ...PLANNING, startedAt: '2031-03-04T12:00:00.000Z' });
  const deleted = storeMeeting(home, { ...PLANNING, title: 'Secret' });
  const lines = Array.from({ length: 400 }, (_, at) => `Point ${at}: ${'x'.repeat(200)}`);
  const long = storeMeeting(home, { title: 'Long', lines, startedAt: '2031-02-01T12:00:00.000Z' });
  withStore(home, (store) => {
    markDeleted(store.database, deleted, new Date(0));
    writeTypedNotes(store.database, meeting, 'Ask about the paper');
    store.createMeeting({ title: 'Cut short', startedAt: '2031-01-01T12:00:00.000Z' });
  });
  const snapshot = () => [
    readFileSync(join(home, 'earmark.db')).toString('base64'),
    readdirSync(join(home, 'meetings'), { recursive: true }),
  ];
  const before = snapshot();

  expect((await call('list_meetings')).meetings).toMatchObject([
    { id: meeting, title: PLANNING.title, duration: 40 },
    { id: long },
    { state: 'interrupted' },
  ]);
  expect((await call('list_meetings', { from: '2031-01-15', to: '2031-02-15' })).meetings).toMatchObject([
    { id: long },
  ]);
  expect((await call('search_meetings', { query: 'recycl PAPER' })).hits).toMatchObject([
    { meeting, segment: 'line-1', time: 5, text: PLANNING.lines[1] },
  ]);
  expect((await call('search_meetings', { query: 'secret OR "*' })).hits).toEqual([]);
  expect((await call('read_transcript', { meeting, from: 5, to: 10 })).segments).toMatchObject([
    { text: PLANNING.lines[1] },
    { text: PLANNING.lines[2] },
  ]);
  expect((await call('read_facts', { meeting, kind: 'action' })).facts).toMatchObject([
    { status: 'superseded' },
    { owner: 'Imani', due: '2031-03-13', evidence: [{ segment: 'line-6', time: 30 }] },
  ]);
  expect((await call('list_open_actions')).actions).toMatchObject([
    { meeting: { id: meeting }, fact: { id: 'thursday' } },
  ]);
  expect((await call('read_notes', { meeting })).notes).toEqual([
    { section: 'Notes', text: 'Ask about the paper' },
  ]);

  const pages: { text: string }[][] = [];
  for (let offset = 0; offset !== null;) {
    const page = await call('read_transcript', { meeting: long, offset, limit: 1000 });
    expect(JSON.stringify(page).length).toBeLessThan(31_000);
    pages.push(page.segments);
    offset = page.nextOffset;
  }
  expect(pages.flat().map(({ text }) => text)).toEqual(lines);

  for (const name of ['read_transcript', 'read_facts', 'read_notes'])
    await expect(call(name, { meeting: deleted })).rejects.toThrow('There is no meeting');
  await expect(call('read_transcript', { meeting, offset: -1 })).rejects.toThrow('offset');
  expect(snapshot()).toEqual(before);
  if (process.platform === 'linux') {
    const count = () => readdirSync(`/proc/${pid}/fd`).length;
    const open = count();
    for (let round = 0; round < 20; round++) await call('list_meetings');
    expect(count()).toBeLessThanOrEqual(open);
  }

  const recorder = openStore(home);
  onTestFinished(() => recorder.close());
  const live = recorder.createMeeting({ title: 'Now', startedAt: '2032-01-01T12:00:00.000Z' });
  expect((await call('list_meetings', { limit: 1 })).meetings).toMatchObject([
    { id: live.id, state: 'recording' },
  ]);
});

test('an older or damaged database is named, and left as it is', async () => {
  const home = scratchFolder();
  const path = join(home, 'earmark.db');
  const { call } = await connect(home);
  const older = new Database(path, []);
  older.run('CREATE TABLE old (id)');
  older.close();
  const bytes = readFileSync(path);
  await expect(call('list_meetings')).rejects.toThrow('from an older Earmark');
  expect(readFileSync(path).equals(bytes)).toBe(true);
  writeFileSync(path, 'not a database'.repeat(100));
  await expect(call('list_meetings')).rejects.toThrow('is damaged');
  expect(readdirSync(home)).toEqual(['earmark.db']);
});

test('standard output holds only replies, a bad line is passed over, and the end of the input ends it', async () => {
  const { child, done } = commandLine().start('mcp');
  child.stdin.end('hello\n{"jsonrpc":"2.0","id":1,"method":"ping"}\n');
  const { code, stdout, stderr } = await done;
  expect(jsonLines(stdout)).toEqual([{ jsonrpc: '2.0', id: 1, result: {} }]);
  expect({ code, stderr }).toEqual({
    code: 0,
    stderr: expect.stringMatching(/^A message was passed over.*\n$/),
  });
});
