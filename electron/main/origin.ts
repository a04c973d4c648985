import { protocol, session } from 'electron';
import { readPage } from '../server/page';

const SCHEME = 'earmark';
export const PAGE_URL = `${SCHEME}://app/`;

/** Electron gives origins both with and without the final slash. */
export function isOwnPage(urlOrOrigin: string | undefined): boolean {
  return `${urlOrOrigin}/`.startsWith(PAGE_URL);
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

/** The page may use a microphone and capture the system's sound, and nothing else. */
export function limitPermissions(): void {
  const { defaultSession } = session;
  defaultSession.setPermissionRequestHandler((_, permission, answer, details) => {
    const types = 'mediaTypes' in details ? details.mediaTypes : undefined;
    // Electron 25 asks for a display capture as media of no type. What is captured is decided in loopback.ts.
    const isSound =
      permission === 'display-capture' ||
      (permission === 'media' && (types ?? []).every((type) => type === 'audio'));
    answer(isSound && isOwnPage(details.requestingUrl));
  });
  defaultSession.setPermissionCheckHandler(
    (_, permission, origin, { mediaType }) =>
      isOwnPage(origin) &&
      ((permission as string) === 'display-capture' || (permission === 'media' && mediaType === 'audio')),
  );
  // On Windows and Linux the spelling checker would fetch its dictionaries from Google.
  defaultSession.setSpellCheckerEnabled(false);
  if (process.platform !== 'darwin') defaultSession.setSpellCheckerLanguages([]);
}
