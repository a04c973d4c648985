import { useState, type ReactNode } from 'react';
import { attempt } from '../notices/store';

interface Props {
  run: () => Promise<unknown>;
  /** Shown in place of the label until `run` settles. */
  busyLabel?: string;
  className?: string;
  children: ReactNode;
}

/** A button for a command. It runs once at a time, keeps the focus meanwhile, and shows a failure. */
export function ActionButton({ run, busyLabel, className = 'button', children }: Props): ReactNode {
  const [isBusy, setBusy] = useState(false);
  const press = (): void => {
    if (isBusy) return;
    setBusy(true);
    attempt(run().finally(() => setBusy(false)));
  };
  return (
    <button type="button" className={className} aria-disabled={isBusy} onClick={press}>
      {(isBusy && busyLabel) || children}
    </button>
  );
}
