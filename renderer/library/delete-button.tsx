import { Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../controls/icon-button';
import { engine } from '../engine/client';
import { attempt, notify } from '../notices/store';
import { goTo, useRoute } from '../shell/route';

engine.subscribe((event) => {
  const route = useRoute.getState();
  if (event.type === 'deleted' && route.page === 'meeting' && route.id === event.id) goTo({ page: 'home' });
});

async function remove(id: string, title: string): Promise<void> {
  await engine.call('deleteMeeting', { id });
  const undo = (): Promise<void> =>
    engine.call('restoreMeeting', { id }).then(() => goTo({ page: 'meeting', id }));
  notify({ message: `Deleted: ${title}`, undo, takesFocus: true });
}

export function DeleteButton({ id, title }: { id: string; title: string }): ReactNode {
  return <IconButton icon={Trash2} label="Delete meeting" onClick={() => attempt(remove(id, title))} />;
}
