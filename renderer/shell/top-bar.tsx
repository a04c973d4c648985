import { PanelLeft } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { IconButton } from '../controls/icon-button';
import { RecordButton } from '../recording/record-button';
import { useRoute } from './route';
import { Sidebar } from './sidebar';

/** In a narrow window: Record stays in reach, and the sidebar waits in a drawer. */
export function TopBar(): ReactNode {
  const drawer = useRef<HTMLDialogElement>(null);

  useEffect(() => {
    const dialog = drawer.current!;
    // A click on the backdrop has the dialog itself as its target.
    const closeIfLeaving = ({ target }: MouseEvent): void => {
      if (target === dialog || (target as Element).closest('a')) dialog.close();
    };
    dialog.addEventListener('click', closeIfLeaving);
    const unsubscribe = useRoute.subscribe(() => dialog.close());
    return () => {
      dialog.removeEventListener('click', closeIfLeaving);
      unsubscribe();
    };
  }, []);

  return (
    <header className="top-bar">
      <IconButton
        icon={PanelLeft}
        label="Meetings and settings"
        onClick={() => drawer.current?.showModal()}
      />
      <span className="top-bar-name">Earmark</span>
      <RecordButton />
      <dialog ref={drawer} className="drawer" aria-label="Meetings and settings">
        <Sidebar />
      </dialog>
    </header>
  );
}
