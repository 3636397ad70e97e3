import { isUtf8 } from 'node:buffer';
import { readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Refusal } from '../refusal.js';
import { decodeBytes, localeEncoding } from './encodings.js';
import { Source } from './source.js';

export const MAX_SCRIPT_BYTES = 256 * 1024 * 1024;

export interface DecodeOptions {
  /** What the user or `source -encoding` named. A byte-order mark wins over `systemEncoding` only. */
  encoding?: string;
  /** The host's. Default: that of the locale. */
  systemEncoding?: string;
}

function readScript(path: string): Buffer {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new Refusal(`${path} is a folder. Name a Tcl script in it.`);
    if (stats.isCharacterDevice() && path !== '/dev/null')
      throw new Refusal(`${path} is a device. Put the script in a file.`);
    const bytes = stats.size > MAX_SCRIPT_BYTES ? undefined : readFileSync(path);
    if (bytes && bytes.length <= MAX_SCRIPT_BYTES) return bytes;
    throw new Refusal(
      `${path} is larger than 256 MB, which is tclrun's limit. Split it into files that one script sources.`,
    );
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR')
      throw new Refusal(`Cannot read ${path}: no such file. Check its name and the current folder.`, {
        code: 'NO_SCRIPT',
      });
    throw new Refusal(
      `Cannot read ${path}: ${code === 'EACCES' ? 'permission denied' : code}. Check the file and its permissions.`,
    );
  }
}

function markedEncoding(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : undefined;
}

/** As Tcl's `file normalize`: links are resolved in every part but the last. */
function normalisePath(path: string): string {
  try {
    return join(realpathSync.native(dirname(path)), basename(path));
  } catch {
    return resolve(path);
  }
}

/** A script as `source` reads it. Passing the returned encoding back in gives the same text under any locale. */
export function readSource(path: string, options: DecodeOptions = {}): { source: Source; encoding: string } {
  const bytes = readScript(path);
  const marked = markedEncoding(bytes);
  const eitherOrder = marked?.startsWith('utf-16') && /^(unicode|utf-?16)$/i.test(options.encoding ?? '');
  const encoding = (eitherOrder ? marked : options.encoding) ?? marked ?? options.systemEncoding ?? localeEncoding();

  let text = decodeBytes(bytes, encoding);
  const endOfFile = text.indexOf('\x1a');
  if (endOfFile >= 0) text = text.slice(0, endOfFile);
  if (text.startsWith('\ufeff')) text = text.slice(1);
  if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n');
  return { source: new Source(text, normalisePath(path)), encoding };
}

/** From version 9 on, tclsh does not run a script that is not valid UTF-8. Earlier ones read a stray byte as Latin-1. */
export function refuseInvalidText(path: string, tclVersion: string): void {
  if (Number.parseInt(tclVersion, 10) < 9) return;
  const [bytes = ''] = readScript(path).toString('latin1').split('\x1a', 1);
  if (isUtf8(Buffer.from(bytes, 'latin1'))) return;
  const line = bytes.split('\n').findIndex((text) => !isUtf8(Buffer.from(text, 'latin1'))) + 1;
  throw new Refusal(
    `Tcl ${tclVersion} reads scripts as UTF-8, and line ${line} of ${path} is not that. Name its encoding with --encoding.`,
  );
}
