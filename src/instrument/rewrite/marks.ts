/**
 * A mark is white space after a command's first word that spells where the command came from. It costs
 * nothing at run time, and Tcl hands it back in `info frame` and in error traces.
 */

const DIGITS = ' \t\f';
const ROLES = ['call', 'before', 'iteration', 'helper'] as const;
const MARK = /\v([ \t\f]+)\v([ \t\f]*)\v/y;

/** A helper is a command that the rewriter added on behalf of the marked one. */
export type Role = (typeof ROLES)[number];

export interface Mark {
  unit: number;
  /** From the start of the unit. */
  offset: number;
  role: Role;
}

function spell(value: number): string {
  let digits = '';
  let rest = value;
  do {
    digits = DIGITS[rest % 3]! + digits;
    rest = Math.floor(rest / 3);
  } while (rest > 0);
  return digits;
}

function read(digits: string): number {
  let value = 0;
  for (const digit of digits) value = value * 3 + DIGITS.indexOf(digit);
  return value;
}

export function commandMark({ unit, offset, role }: Mark): string {
  return `\v${spell(unit)}\v${spell(offset * ROLES.length + ROLES.indexOf(role))}\v`;
}

/** Starts a rewritten body, so that the agent can find the original. */
export function unitMark(unit: number): string {
  return `\v${spell(unit)}\v\v`;
}

/** The unit of the first body in a text. */
export function findUnitMark(text: string): number | undefined {
  const digits = /\v([ \t\f]+)\v\v/.exec(text)?.[1];
  return digits === undefined ? undefined : read(digits);
}

export function withoutMarks(text: string): string {
  return text.replace(new RegExp(MARK.source, 'g'), '');
}

/** The mark of a command as Tcl quotes it, which may be cut short. */
export function readMark(command: string): Mark | undefined {
  let depth = 0;
  let quoted = false;
  for (let at = 0; at < command.length; at++) {
    const character = command[at]!;
    if (character === '\\') at++;
    else if (character === '[' || character === '{') depth++;
    else if (character === ']' || character === '}') depth--;
    else if (depth > 0) continue;
    else if (character === '"') quoted = !quoted;
    else if (!quoted && /\s/.test(character)) {
      MARK.lastIndex = at;
      const match = MARK.exec(command);
      if (!match?.[2]) return undefined;
      const place = read(match[2]);
      return { unit: read(match[1]!), offset: Math.floor(place / ROLES.length), role: ROLES[place % ROLES.length]! };
    }
  }
  return undefined;
}
