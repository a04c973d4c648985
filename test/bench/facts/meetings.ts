import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FactKind } from '../../../electron/contract/facts';

export interface Expected {
  kind: FactKind;
  owner?: string;
  due?: string;
  amount?: number;
  superseded?: boolean;
}

export interface LabelledTurn {
  speaker: string | null;
  start: number;
  end: number;
  text: string;
  expect?: Expected;
  unscored?: boolean;
  /** AMI's labels. */
  labels?: string[];
}

export interface LabelledMeeting {
  id: string;
  date?: string;
  turns: LabelledTurn[];
}

function expectedOf(label: string): Expected {
  const [kind, ...slots] = label.split(' ');
  const fields = slots.map((slot) => {
    const [name, value] = slot.split('=');
    return [name, name === 'amount' ? Number(value) : (value?.replaceAll('_', ' ') ?? true)];
  });
  return { kind, ...Object.fromEntries(fields) };
}

/** Lines of "Speaker: text => label", timed at the pace of speech. */
export function turnsOf(lines: string[]): LabelledTurn[] {
  let clock = 0;
  return lines.map((line) => {
    const [, speaker = null, text = '', label] = /^(?:([^:]{1,20}): )?(.*?)(?: => (.*))?$/.exec(line)!;
    const start = clock;
    const end = start + text.length / 15;
    clock = end + 0.6;
    return {
      speaker,
      start,
      end,
      text,
      ...(label === '?' ? { unscored: true } : label && { expect: expectedOf(label) }),
    };
  });
}

export function readWrittenMeetings(path: string): LabelledMeeting[] {
  const [, ...blocks] = readFileSync(path, 'utf8').split(/^## /m);
  return blocks.map((block) => {
    const [heading = '', ...lines] = block.trim().split('\n');
    const [id = '', date] = heading.split(' ');
    return { id, date, turns: turnsOf(lines) };
  });
}

export function readJsonMeetings(folder: string): LabelledMeeting[] {
  return readdirSync(folder).map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')));
}
