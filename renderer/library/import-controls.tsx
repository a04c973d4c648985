import './library.css';
import { FileUp } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { RECORDING_EXTENSIONS, TRANSCRIPT_EXTENSIONS } from '../../electron/contract/library';
import { Banner } from '../controls/banner';
import { engine } from '../engine/client';
import { attempt } from '../notices/store';
import { cancelUpload, importFiles, useImports } from './imports';

const ACCEPTED = [...RECORDING_EXTENSIONS, ...TRANSCRIPT_EXTENSIONS].map((ending) => `.${ending}`).join();

export function ImportButton({ className }: { className: string }): ReactNode {
  const picker = useRef<HTMLInputElement>(null);
  const onChange = (): void => {
    importFiles([...picker.current!.files!]);
    picker.current!.value = '';
  };
  return (
    <>
      <button className={className} onClick={() => picker.current!.click()}>
        <FileUp /> Import a file
      </button>
      <input ref={picker} type="file" accept={ACCEPTED} multiple hidden onChange={onChange} />
    </>
  );
}

/** The whole window takes files. */
function DropZone(): ReactNode {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    // Each element that the pointer crosses sends an enter and a leave.
    let depth = 0;
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      if (event.type === 'dragover') event.dataTransfer.dropEffect = 'copy';
      else depth = event.type === 'drop' ? 0 : Math.max(0, depth + (event.type === 'dragenter' ? 1 : -1));
      setOver(depth > 0);
      if (event.type === 'drop') importFiles([...event.dataTransfer.files]);
    };
    const listening = new AbortController();
    for (const type of ['dragenter', 'dragover', 'dragleave', 'drop'] as const)
      window.addEventListener(type, onDrag, { signal: listening.signal });
    return () => listening.abort();
  }, []);
  return (
    isOver && (
      <div className="drop-zone">
        <FileUp />
        <strong>Drop to import</strong>
        <p>A recording, a video or a transcript</p>
      </div>
    )
  );
}

function Progress(): ReactNode {
  const { imports, uploads } = useImports();
  const [job, upload] = [imports[0], uploads[0]];
  if (!job && !upload) return null;
  const done = job ? job.done : upload!.done;
  const waiting = imports.length + uploads.length - 1;
  const cancel = (): void =>
    job ? attempt(engine.call('cancelImport', { id: job.id })) : cancelUpload(upload!);
  const cancelAll = (): void => {
    uploads.forEach(cancelUpload);
    for (const { id } of imports.toReversed()) attempt(engine.call('cancelImport', { id }));
  };
  const actions = (
    <div className="choose-and-go">
      <button className="button" onClick={cancel}>
        Cancel
      </button>
      {waiting > 0 && (
        <button className="button" onClick={cancelAll}>
          Cancel all
        </button>
      )}
    </div>
  );
  const status = [
    done === null ? 'Getting ready' : `${Math.floor(done * 100)}%`,
    waiting > 0 && `${waiting} more to come`,
  ];
  return (
    <Banner
      icon={FileUp}
      title={job ? `Importing ${job.name}` : `Copying ${upload!.file.name}`}
      action={actions}
    >
      <div className="download-bar">
        <progress aria-label="Imported so far" value={done ?? 0} />
        <span>{status.filter(Boolean).join(' · ')}</span>
      </div>
    </Banner>
  );
}

export function Imports(): ReactNode {
  return (
    <>
      <Progress />
      <DropZone />
    </>
  );
}
