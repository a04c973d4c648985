import { FolderX } from 'lucide-react';
import type { ReactNode } from 'react';
import type { LibraryFault } from '../../electron/contract/library';
import { ActionButton } from '../controls/action-button';
import { Banner } from '../controls/banner';
import { engine } from '../engine/client';
import { useQuery } from '../engine/query';
import { attempt, notify } from '../notices/store';
import { useRecording } from '../recording/store';

const REBUILDING =
  'sets the database aside, unchanged, and rebuilds it from each meeting’s own text and audio.';
const ADVICE: Record<LibraryFault, string> = {
  damaged: `The database is damaged. Restore ${REBUILDING}`,
  newer: `They were saved by a newer Earmark, so it is best to update. To stay on this version, Restore ${REBUILDING}`,
};

async function finishInterrupted(): Promise<void> {
  for (const { id, state } of await engine.call('listMeetings', {}))
    if (state === 'interrupted') await engine.call('finishMeeting', { id });
}

async function restore(): Promise<void> {
  const { setAside, meetings } = await engine.call('restoreLibrary', {});
  useRecording.setState({ refusal: null });
  const count = meetings.length === 1 ? '1 meeting was' : `${meetings.length} meetings were`;
  notify({ message: `${count} restored.${setAside ? ` The old database is kept as ${setAside}.` : ''}` });
  // Whatever is on the screen reads its data again when the window gains the focus.
  window.dispatchEvent(new Event('focus'));
  attempt(finishInterrupted());
}

/** Explains a failure to read meetings. Where the database is at fault, it offers to rebuild that. */
export function LibraryProblem({ error, otherwise }: { error: string; otherwise?: ReactNode }): ReactNode {
  const check = useQuery('checkLibrary', {}, []);
  const fault = check.data;
  if (fault === undefined && !check.error) return null;
  if (!fault && otherwise) return otherwise;
  const action = fault && (
    <ActionButton run={restore} busyLabel="Restoring…">
      Restore
    </ActionButton>
  );
  return (
    <Banner icon={FolderX} tone="problem" title="Your meetings cannot be opened" action={action}>
      {fault ? ADVICE[fault] : error}
    </Banner>
  );
}
