// Gathers the licence of each package that was bundled, since bundling leaves those files behind.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGE_FOLDER = /^(.*node_modules\/(?:@[^/]+\/)?[^/]+)\//;
const LICENCE_FILE = /^(licen[cs]e|copying|notice|third.party)/i;

/** @param {string} folder */
function sectionOf(folder) {
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const { name, version, license = 'see below', repository, author } = manifest;
  const texts = readdirSync(folder)
    .filter((file) => LICENCE_FILE.test(file) && statSync(join(folder, file)).isFile())
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  const credits = [author?.name ?? author, repository?.url ?? repository].filter(Boolean);
  return [`${name} ${version} (${license})`, ...credits, '', ...texts].join('\n');
}

/** @param {string} root @param {string[]} files Every file that went into `dist`, from `root`. */
export function licencesOf(root, files) {
  const folders = new Set(files.flatMap((file) => PACKAGE_FOLDER.exec(file)?.[1] ?? []));
  const sections = [...folders].map((folder) => sectionOf(join(root, folder)));
  return `${[...new Set(sections)].sort().join(`\n\n${'='.repeat(80)}\n\n`)}\n`;
}
