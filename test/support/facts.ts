import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Fact } from '../../electron/contract/facts';
import { InstantExtractor } from '../../electron/facts/instant/extractor';
import type { SentenceReader } from '../../models/facts/acts';
import { loadSentenceReader } from '../../models/facts/reader';
import { installModel } from '../../models/install';
import type { LabelledMeeting } from '../bench/facts/meetings';
import type { Outcome } from '../bench/facts/score';

const weights = (name: string) => readFileSync(join(__dirname, '../../models/facts', name));

/** The facts worker's models, in this process. */
export async function loadLearnedReader(): Promise<SentenceReader> {
  const [adapter, context] = [weights('adapter.onnx.bin'), weights('context.onnx.bin')];
  return loadSentenceReader(await installModel('minilm'), { adapter, context });
}

/** The facts that stand at the end of a meeting read turn by turn. A segment's id is its turn's index. */
export async function factsOf(
  reader: SentenceReader,
  { date = '2026-03-10', turns }: Omit<LabelledMeeting, 'id'>,
) {
  const extractor = new InstantExtractor(reader, { startedAt: `${date}T09:00:00Z`, timeZone: 'UTC' });
  const facts = new Map<string, Fact>();
  for (const [at, turn] of turns.entries()) {
    const changes = await extractor.read([{ ...turn, id: String(at), channel: 'file' }]);
    for (const fact of changes.facts) facts.set(fact.id, fact);
    for (const id of changes.withdrawn) facts.delete(id);
  }
  return [...facts.values()];
}

export async function outcomeOf(reader: SentenceReader, meeting: LabelledMeeting): Promise<Outcome> {
  const factsByTurn = meeting.turns.map((): Fact[] => []);
  for (const fact of await factsOf(reader, meeting)) {
    for (const at of new Set(fact.evidence.map(({ segment }) => Number(segment)))) factsByTurn[at].push(fact);
  }
  return { meeting, factsByTurn };
}
