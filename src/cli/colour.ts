import { isatty } from 'node:tty';

const CODES = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  cyan: [36, 39],
} as const;

export type Style = keyof typeof CODES;
export type Paint = (style: Style, text: string) => string;

const plain: Paint = (_, text) => text;
const coloured: Paint = (style, text) => `\x1b[${CODES[style][0]}m${text}\x1b[${CODES[style][1]}m`;

/** Colours only at a terminal, and never under NO_COLOR. */
export function paintFor(descriptor: number): Paint {
  return !process.env.NO_COLOR && process.env.TERM !== 'dumb' && isatty(descriptor) ? coloured : plain;
}
