import { onTestFinished } from 'vitest';
import type { EngineEvent } from '../../electron/contract/events';
import type { Segment } from '../../electron/contract/meeting';
import { settingsSchema, type LanguageModelSettings } from '../../electron/contract/settings';
import { createFactsService } from '../../electron/facts/service';
import { openMemoryStore } from '../../electron/store/store';
import { nodeLauncher, type WorkerProcess } from '../../electron/workers/launcher';
import { turnsOf } from '../bench/facts/meetings';
import { DIST } from './needs';

export function segmentsOf(lines: string[], prefix = 's'): Segment[] {
  return turnsOf(lines).map((turn, at) => ({
    ...turn,
    id: `${prefix}${at}`,
    channel: 'microphone',
    words: [],
    model: null,
  }));
}

/** The facts service with its real workers, and a meeting on Tuesday 10 March 2026. */
export function startFacts(languageModel: Partial<LanguageModelSettings> = {}, launch = nodeLauncher(DIST)) {
  const store = openMemoryStore();
  const settings = settingsSchema.parse({ languageModel });
  const events: EngineEvent[] = [];
  const workers: WorkerProcess[] = [];
  const service = createFactsService({
    launch: (name) => workers[workers.push(launch(name)) - 1],
    store,
    settings: () => settings,
    emit: (event) => events.push(event),
  });
  onTestFinished(() => {
    service.close();
    store.close();
  });
  const meeting = store.createMeeting({ title: 'Sync', startedAt: '2026-03-10T09:00:00Z', timeZone: 'UTC' });
  const open = () => {
    const live = service.open(meeting);
    const say = (segments: Segment[]) => {
      for (const segment of segments) {
        store.saveSegment(meeting.id, segment);
        live.add(segment);
      }
    };
    return { say, finish: () => live.finish() };
  };
  return {
    ...service.handlers,
    service,
    store,
    settings,
    events,
    workers,
    id: meeting.id,
    open,
    facts: () => store.getMeeting(meeting.id).facts,
    warnings: () => events.flatMap((event) => (event.type === 'warning' ? [event.message] : [])),
    hold: async (lines: string[]) => {
      const live = open();
      live.say(segmentsOf(lines));
      await live.finish();
    },
  };
}
