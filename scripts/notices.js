// The licences of other people's code that tclrun's package and archive hold. Most ask to go with every copy.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const NOTICES_FILE = 'THIRD-PARTY-NOTICES.txt';

const LICENCE_FILE = /^(?:licen[cs]e|copying|notice)/i;
const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;
/** Where Node's own downloads, and the systems' packages of it, keep its licence. */
const NODE_LICENCES = [
  'LICENSE',
  'share/doc/nodejs/LICENSE',
  'share/doc/node/LICENSE',
  'share/licenses/nodejs/LICENSE',
];

function notice(title, text) {
  const rule = '='.repeat(80);
  return `\n${rule}\n${title}\n${rule}\n\n${text.trim()}\n`;
}

function packageNotice(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => LICENCE_FILE.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8'));
  if (texts.length === 0 && !license) throw new Error(`${name} has no licence, so it may not be bundled.`);
  const declared = `The package has no licence file. It declares the licence ${license}, and the author ${author?.name ?? author}.`;
  return notice(`${name} ${version}${license ? ` (${license})` : ''}`, texts.join('\n') || declared);
}

/** The text of the notices for the npm packages that the given files belong to. */
export function packageNotices(bundledFiles) {
  const folders = new Set([...bundledFiles].flatMap((path) => PACKAGE_FOLDER.exec(path) ?? []));
  const notices = new Set([...folders].map(packageNotice).sort());
  return ['tclrun contains the following software of others, each under its own terms.\n', ...notices].join('');
}

/** The notice for the Node that runs this, or undefined when its licence is not beside it. */
export function nodeNotice() {
  const prefix = dirname(dirname(process.execPath));
  const path = NODE_LICENCES.map((name) => join(prefix, name)).find((each) => existsSync(each));
  return path && notice(`Node.js ${process.versions.node}`, readFileSync(path, 'utf8'));
}
