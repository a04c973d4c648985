import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { TestLibrary } from '../../support/library';
import { CORPUS, FIXTURES } from '../../support/needs';
import { readJsonMeetings, readWrittenMeetings, type LabelledMeeting } from '../facts/meetings';

export interface LabelledQuestion {
  question: string;
  /** A pattern, or null when the meeting does not say. */
  answer: string | null;
  never?: string;
  followsUp?: boolean;
}

export type Quiz = LabelledMeeting & { questions: LabelledQuestion[] };

export function corpusMeetings(folder: string): Quiz[] {
  const path = join(CORPUS, 'facts', folder);
  return existsSync(path) ? (readJsonMeetings(path) as Quiz[]) : [];
}

/** Questions on a meeting of the corpus are left out when the corpus is not there. */
export function readQuizzes(name: string): Quiz[] {
  const meetings = [
    ...['facts/tuning.txt', 'facts/held-out.txt', 'answers/meetings.txt'].flatMap((file) =>
      readWrittenMeetings(join(FIXTURES, file)),
    ),
    ...['everyday', 'ami-dev'].flatMap(corpusMeetings),
  ];
  const [, ...blocks] = readFileSync(join(FIXTURES, 'answers', name), 'utf8').split(/^## /m);
  return blocks.flatMap((block) => {
    const [heading, ...lines] = block.trim().split('\n');
    const questions = lines.map((line) => {
      const [, plus, question, answer, never] = /^(\+ )?(.*) => (.*?)(?: ! (.*))?$/.exec(line)!;
      return { question, answer: answer === '-' ? null : answer, never, followsUp: Boolean(plus) };
    });
    const meeting = meetings.find(({ id }) => id === heading);
    return meeting ? { ...meeting, questions } : [];
  });
}

export async function takeQuizzes(library: TestLibrary, quizzes: Quiz[]) {
  const results = [];
  for (const quiz of quizzes) {
    const id = await library.add(quiz);
    let conversation = 0;
    for (const labelled of quiz.questions) {
      if (!labelled.followsUp) conversation++;
      const given = await library.ask(id, labelled.question, String(conversation));
      const has = (pattern?: string) => pattern !== undefined && new RegExp(pattern, 'i').test(given.answer);
      const right =
        labelled.answer === null ? !given.found : given.found && has(labelled.answer) && !has(labelled.never);
      results.push({ meeting: quiz.id, ...labelled, given, right });
    }
  }
  return results;
}
