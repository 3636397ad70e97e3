import { isAscii, isUtf8 } from 'node:buffer';

const NOT_ASCII =
  /[\xc2-\xdf][\x80-\xbf]|\xc0\x80|\xe0[\xa0-\xbf][\x80-\xbf]|[\xe1-\xef][\x80-\xbf]{2}|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}/g;

function decodeSequence(sequence: string): string {
  let code = sequence.charCodeAt(0) & (0x7f >> sequence.length);
  for (let index = 1; index < sequence.length; index++) code = (code << 6) | (sequence.charCodeAt(index) & 0x3f);
  return String.fromCodePoint(code);
}

/** UTF-8 as Tcl 8.6 reads it: C0 80 is a null, surrogates pass, and any other stray byte is its Latin-1 character. */
export function decodeTclUtf8(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString('latin1');
  return isUtf8(bytes) ? bytes.toString('utf8') : bytes.toString('latin1').replace(NOT_ASCII, decodeSequence);
}

/** UTF-8 that keeps a lone surrogate, as three bytes, where Node would write U+FFFD. */
export function encodeTclUtf8(text: string): Buffer {
  const pieces = text.split(/(\p{Surrogate})/u).map((piece, index) => {
    const code = piece.charCodeAt(0);
    return index % 2 === 0 ? Buffer.from(piece) : Buffer.of(0xed, 0x80 | ((code >> 6) & 0x3f), 0x80 | (code & 0x3f));
  });
  const [first, second] = pieces;
  return first && !second ? first : Buffer.concat(pieces);
}
