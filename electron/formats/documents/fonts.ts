import { readdirSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, delimiter, join } from 'node:path';
import latin from '@fontsource/inter/files/inter-latin-400-normal.woff';
import latinBold from '@fontsource/inter/files/inter-latin-600-normal.woff';
import latinMore from '@fontsource/inter/files/inter-latin-ext-400-normal.woff';
import latinMoreBold from '@fontsource/inter/files/inter-latin-ext-600-normal.woff';
import cyrillic from '@fontsource/inter/files/inter-cyrillic-400-normal.woff';
import greek from '@fontsource/inter/files/inter-greek-400-normal.woff';
import vietnamese from '@fontsource/inter/files/inter-vietnamese-400-normal.woff';
import { create, type Font } from 'fontkit';

/** Plain faces with many scripts come first, and styled ones last. */
const PREFERRED =
  /^(NotoSans.*-Regular|DejaVuSans|Arial( Unicode)?|segoeui|Nirmala|LeelawUI|msyh|YuGothR|malgun|Hiragino Sans GB|AppleSDGothicNeo)\.\w+$/i;
const STYLED = /bold|italic|oblique|light|thin|black|mono|condensed|serif|math/i;

function fontFolders(): string[] {
  const { EARMARK_FONTS, WINDIR = 'C:\\Windows', LOCALAPPDATA = '' } = process.env;
  if (EARMARK_FONTS) return EARMARK_FONTS.split(delimiter);
  if (process.platform === 'win32')
    return [join(WINDIR, 'Fonts'), join(LOCALAPPDATA, 'Microsoft/Windows/Fonts')];
  if (process.platform === 'darwin')
    return ['/System/Library/Fonts', '/Library/Fonts', join(homedir(), 'Library/Fonts')];
  return [
    '/usr/share/fonts',
    '/usr/local/share/fonts',
    join(homedir(), '.local/share/fonts'),
    join(homedir(), '.fonts'),
  ];
}

function fontFiles(folder: string, depth = 0): string[] {
  try {
    return readdirSync(folder).flatMap((name) => {
      const path = join(folder, name);
      if (/\.(ttf|otf|ttc)$/i.test(name)) return /LastResort/i.test(name) ? [] : path;
      return depth < 4 && statSync(path, { throwIfNoEntry: false })?.isDirectory()
        ? fontFiles(path, depth + 1)
        : [];
    });
  } catch {
    return [];
  }
}

/** Of a collection, the first. */
function fontOf(bytes: Uint8Array): Font {
  const parsed = create(bytes);
  return 'fonts' in parsed ? parsed.fonts[0]! : parsed;
}

/** A PDF can embed only outlines, so colour emoji fonts are of no use. */
function hasOutlines(font: Font): boolean {
  const { tables } = (font as unknown as { directory: { tables: object } }).directory;
  return ('glyf' in tables || 'CFF ' in tables) && !('sbix' in tables || 'COLR' in tables);
}

function covers(font: Font, text: string): boolean {
  return Array.from(text).every((character) => font.hasGlyphForCodePoint(character.codePointAt(0)!));
}

/** Finds a font for any text: Inter where it has the letters, and else one of this computer's fonts. */
export class FontChoice {
  readonly regular = [latin, latinMore, vietnamese, cyrillic, greek].map(fontOf);
  private readonly bold = [latinBold, latinMoreBold].map(fontOf);
  private readonly installed: Font[] = [];

  /** Reads this computer's fonts only until all of `text` is covered. */
  constructor(text: string) {
    let wanted = [...new Set(text.replace(/[\s\p{Cc}\p{Default_Ignorable_Code_Point}]/gu, ''))].filter(
      (letter) => !this.fontFor(letter),
    );
    const rank = (path: string): number =>
      PREFERRED.test(basename(path)) ? 0 : STYLED.test(basename(path)) ? 2 : 1;
    const files = wanted.length > 0 ? fontFolders().flatMap((folder) => fontFiles(folder)) : [];
    for (const path of files.sort((a, b) => rank(a) - rank(b))) {
      if (wanted.length === 0) break;
      try {
        const font = fontOf(readFileSync(path));
        const left = hasOutlines(font) ? wanted.filter((letter) => !covers(font, letter)) : wanted;
        if (left.length < wanted.length) this.installed.push(font);
        wanted = left;
      } catch {
        // A font that cannot be read is one that is not there.
      }
    }
  }

  fontFor(text: string, isBold = false): Font | undefined {
    return [...(isBold ? this.bold : []), ...this.regular, ...this.installed].find((font) =>
      covers(font, text),
    );
  }
}
