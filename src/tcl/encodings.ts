import { isUtf8 } from 'node:buffer';
import { loadIconv } from '../assets.js';
import { Refusal } from '../refusal.js';
import { decodeTclUtf8, encodeTclUtf8 } from './utf8.js';

const ALIASES: Record<string, string> = {
  utf8: 'utf-8',
  latin1: 'iso8859-1',
  'latin-1': 'iso8859-1',
  'utf-16': 'utf-16le',
  unicode: 'utf-16le',
};
const ICONV_NAMES: Record<string, string> = { 'euc-cn': 'gb2312', macroman: 'macintosh' };

const JIS = ['\uff5e\u2225\uff0d\uffe0\uffe1\uffe2', '\u301c\u2016\u2212\xa2\xa3\xac'] as const;
const GB = ['\xb7\u2014', '\u30fb\u2015'] as const;

/** Where iconv-lite's tables differ from Tcl's: its characters, and Tcl's for the same bytes. */
const TCL_VARIANTS: Record<string, readonly [string, string]> = {
  shiftjis: JIS,
  'euc-jp': JIS,
  'euc-cn': GB,
  gb2312: GB,
  cp1255: ['\u05ba', '\xca'],
  macroman: ['\u2126\xa4\xf0', '\u03a9\u20ac\uf8ff'],
  maccyrillic: ['\xa2\u2202\xa4', '\u0490\u0491\u20ac'],
};

function decodeLatin1(bytes: Buffer): string {
  return bytes.toString('latin1');
}

const BUILT_IN = new Map<string, (bytes: Buffer) => string>([
  ['utf-8', decodeTclUtf8],
  ['identity', decodeTclUtf8],
  ['iso8859-1', decodeLatin1],
  ['ascii', decodeLatin1],
  ['binary', decodeLatin1],
  ['utf-16le', (bytes) => bytes.toString('utf16le')],
  [
    'utf-16be',
    (bytes) =>
      Buffer.from(bytes.subarray(0, bytes.length & ~1))
        .swap16()
        .toString('utf16le'),
  ],
]);

/** The encoding that tclsh would take from this process's locale, for commands that start no host. */
export function localeEncoding(): string {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  const charset = /\.([^@]+)/.exec(LC_ALL || LC_CTYPE || LANG || '')?.[1];
  return (
    charset
      ?.toLowerCase()
      .replace(/^iso-?8859-?/, 'iso8859-')
      .replace('utf8', 'utf-8') ?? 'iso8859-1'
  );
}

export function decodeBytes(bytes: Buffer, encoding: string): string {
  const lower = encoding.toLowerCase().replace(/^iso-8859/, 'iso8859');
  const builtIn = BUILT_IN.get(ALIASES[lower] ?? lower);
  if (builtIn) return builtIn(bytes);

  const iconv = loadIconv();
  const name = ICONV_NAMES[lower] ?? lower;
  if (!iconv.encodingExists(name) || name === 'hex' || name === 'base64') {
    throw new Refusal(
      `The encoding ${encoding} is unknown to tclrun. Give --encoding a name such as utf-8, iso8859-1, cp1252 or shiftjis.`,
    );
  }
  const text = iconv.decode(bytes, name, { stripBOM: false });
  // Tcl reads a byte that its table lacks as the character with that number.
  const whole =
    text.length === bytes.length
      ? text.replaceAll('\ufffd', (_, at: number) => String.fromCharCode(bytes[at] ?? 0))
      : text;
  const [theirs, ours] = TCL_VARIANTS[lower] ?? ['', ''];
  return whole.replace(new RegExp(`[${theirs}]`, 'g'), (character) => ours.charAt(theirs.indexOf(character)));
}

/** Text as a tclsh in this locale would write it, and read it back. UTF-8 where the locale cannot hold it. */
export function encodeForLocale(text: string, hostEncoding?: string): Buffer {
  const bytes = /[\u0100-\uffff]/.test(text) ? undefined : Buffer.from(text, 'latin1');
  // Some hosts, such as yosys, read UTF-8 a byte a character in any locale.
  return bytes && (localeEncoding() === 'iso8859-1' || (hostEncoding === 'iso8859-1' && isUtf8(bytes)))
    ? bytes
    : encodeTclUtf8(text);
}
