import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import * as z from 'zod';
import { FILE_PROOF_BYTES } from '../contract/messages';

export const chosenFileSchema = z.object({
  path: z.string().max(32_767).refine(isAbsolute),
  /** The file's first and last bytes. */
  head: z.instanceof(Uint8Array),
  tail: z.instanceof(Uint8Array),
});

/** Chromium lets a page's process read only files that the user chose or dropped, so only for those can it show both ends. */
export function wasChosen({ path, head, tail }: z.infer<typeof chosenFileSchema>): boolean {
  let file: number | undefined;
  try {
    const stats = statSync(path);
    if (!stats.isFile()) return false;
    const opened = (file = openSync(path, 'r'));
    const bytes = Buffer.alloc(Math.min(stats.size, FILE_PROOF_BYTES));
    const holds = (position: number, claimed: Uint8Array): boolean =>
      readSync(opened, bytes, 0, bytes.length, position) === bytes.length && bytes.equals(claimed);
    // Files under /proc have content, but no size.
    return stats.size > 0 && holds(0, head) && holds(stats.size - bytes.length, tail);
  } catch {
    return false;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
