import type { CommandParams } from '../../electron/contract/commands';
import type { Fact } from '../../electron/contract/facts';
import { engine } from '../engine/client';
import { notify } from '../notices/store';

export type FactChanges = CommandParams<'editFact'>['changes'];

export function editFact(meeting: string, { id }: Fact, changes: FactChanges): Promise<Fact> {
  return engine.call('editFact', { meeting, id, changes });
}

/** For a change that takes the fact off the screen. */
export async function closeFact(meeting: string, fact: Fact, status: 'done' | 'dismissed'): Promise<void> {
  await editFact(meeting, fact, { status });
  notify({
    message: `${status === 'done' ? 'Done' : 'Dismissed'}: ${fact.text}`,
    undo: () => editFact(meeting, fact, { status: fact.status === 'done' ? 'done' : 'open' }),
  });
}
