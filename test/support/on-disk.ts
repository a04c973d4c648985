import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';

/** Searches every byte under a folder, as UTF-8 and UTF-16 and in any case. Gives "file: word" for each find. */
export function findOnDisk(folder: string, words: string[]): string[] {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  return files.flatMap(({ parentPath, name }) => {
    const path = join(parentPath, name);
    const bytes = readFileSync(path, 'latin1').toLowerCase();
    const isThere = (word: string) =>
      (['utf8', 'utf16le'] as const).some((encoding) =>
        bytes.includes(Buffer.from(word, encoding).toString('latin1').toLowerCase()),
      );
    return words.filter(isThere).map((word) => `${relative(folder, path)}: ${word}`);
  });
}
