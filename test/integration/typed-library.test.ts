import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type * as Library from '../../electron/library/types';
import { speechPath } from '../support/audio';
import { ROOT } from '../support/needs';
import { scratchFolder } from '../support/scratch';

const { openEarmark } = createRequire(join(ROOT, 'package.json'))('earmark') as typeof Library;

test('a program that leaves the loop of live events stops the meeting, and loses none of it', async () => {
  const earmark = openEarmark({ home: scratchFolder(), model: 'whisper-tiny', language: 'en' });
  onTestFinished(() => earmark.close());
  await expect(earmark.listen({ input: 'absent.wav' })[Symbol.asyncIterator]().next()).rejects.toThrow(
    'absent.wav',
  );
  const events: Library.MeetingEvent[] = [];
  for await (const event of earmark.listen({ input: speechPath('meeting') })) {
    events.push(event);
    if (event.type === 'segment' && event.final) break;
  }
  expect(events.slice(0, 2).map(({ type }) => type)).toEqual(['listening', 'speech-start']);
  const [summary, ...others] = await earmark.listMeetings();
  expect([summary!.state, others]).toEqual(['finished', []]);
  expect((await earmark.getMeeting(summary!.id)).segments[0]!.text).toMatch(/good morning/i);
});

test('a wrong option is named', () => {
  expect(() => openEarmark({ vocabulary: 'Siobhan' as never })).toThrow('The option vocabulary is wrong.');
});
