import { create } from 'zustand';
import type { FileImport } from '../../electron/contract/library';
import type { Reply } from '../../electron/contract/messages';
import { useMirror } from '../engine/app-state';
import { engine, whenConnected } from '../engine/client';
import { attempt, notify } from '../notices/store';
import { goTo } from '../shell/route';

/** A browser cannot tell Earmark where a file is, so it sends a copy. */
interface Upload {
  file: File;
  done: number;
  request: XMLHttpRequest;
}

export const useImports = create<{ imports: FileImport[]; uploads: Upload[] }>(() => ({
  imports: [],
  uploads: [],
}));

/** The first meeting that comes of some files is opened, unless the user has gone elsewhere meanwhile. */
let opensFrom: string | undefined;
let lastUpload: Promise<unknown> = Promise.resolve();

engine.subscribe((event) => {
  if (event.type !== 'imports') return;
  const known = useImports.getState().imports;
  const id = event.imports.find(
    ({ meeting }) => meeting && !known.some((job) => job.meeting === meeting),
  )?.meeting;
  useImports.setState({ imports: event.imports });
  if (known.length === 0) opensFrom = location.hash;
  if (!id || opensFrom !== location.hash) return;
  opensFrom = undefined;
  if (!useMirror.getState().app?.recording) goTo({ page: 'meeting', id });
});
whenConnected(() =>
  attempt(engine.call('listImports', {}).then((imports) => useImports.setState({ imports }))),
);

function changeUpload(request: XMLHttpRequest, done?: number): void {
  useImports.setState(({ uploads }) => ({
    uploads: uploads.flatMap((each) =>
      each.request !== request ? each : done === undefined ? [] : { ...each, done },
    ),
  }));
}

function send({ file, request }: Upload): Promise<void> {
  return new Promise((resolve) => {
    if (!useImports.getState().uploads.some((each) => each.request === request)) return resolve();
    request.open(
      'POST',
      `import?${new URLSearchParams({ name: file.name, modified: String(file.lastModified) })}`,
    );
    request.responseType = 'json';
    request.upload.addEventListener('progress', ({ loaded }) => changeUpload(request, loaded / file.size));
    request.addEventListener('error', () =>
      notify({
        message: `${file.name} could not be sent to Earmark. Check that it is a file, and that Earmark is running.`,
      }),
    );
    request.addEventListener('loadend', () => {
      const reply = request.response as Reply | null;
      if (reply && 'error' in reply) notify({ message: reply.error });
      changeUpload(request);
      resolve();
    });
    request.send(file);
  });
}

export function importFiles(files: File[]): void {
  for (const file of files) {
    if (!window.earmark) {
      const upload = { file, done: 0, request: new XMLHttpRequest() };
      useImports.setState(({ uploads }) => ({ uploads: [...uploads, upload] }));
      lastUpload = lastUpload.then(() => send(upload));
    } else if (!window.earmark.importFile?.(file)) {
      notify({ message: `${file.name} is not a file on this computer. Save it first, then import it.` });
    }
  }
}

export function cancelUpload({ request }: Upload): void {
  changeUpload(request);
  request.abort();
}
