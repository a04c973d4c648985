import { protocol, type IpcMainEvent, type WebContents } from 'electron';
import { readPage } from '../server/page';

const SCHEME = 'earmark';
export const PAGE_URL = `${SCHEME}://app/`;

/** Electron gives origins both with and without the final slash. */
export function isOwnPage(urlOrOrigin: string | undefined): boolean {
  return `${urlOrOrigin}/`.startsWith(PAGE_URL);
}

/** Whether a message comes from the top frame of this window, while that shows Earmark's page. */
export function isFrom(
  webContents: WebContents,
  { sender, senderFrame }: Pick<IpcMainEvent, 'sender' | 'senderFrame'>,
): boolean {
  return sender === webContents && !senderFrame?.parent && isOwnPage(senderFrame?.url);
}

/** Gives the page a secure origin of its own, with none of the powers of `file:`. Call it before `ready`. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, stream: true } },
  ]);
}

export function servePage(distFolder: string, other: (request: Request) => Response | undefined): void {
  const page = readPage(distFolder);
  protocol.handle(SCHEME, (request) => {
    const missing = new Response(null, { status: 404 });
    if (!isOwnPage(request.url)) return missing;
    const file = page.get(new URL(request.url).pathname);
    return file ? new Response(file.body, { headers: file.headers }) : (other(request) ?? missing);
  });
}
