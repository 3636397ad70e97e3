/**
 * A mark is white space after a command's first word that spells where the command came from. It costs
 * nothing at run time, and Tcl hands it back in `info frame` and in error traces.
 *
 * It is two numbers between three vertical tabs, written in base 3 with a space, a tab and a form feed for digits. The
 * first is the unit. The second holds the offset and the role, and is left out in the mark of a whole unit.
 */

const DIGITS = ' \t\f';
const ROLES = ['call', 'before', 'iteration', 'helper'] as const;
const MARK = /\v([ \t\f]+)\v([ \t\f]*)\v/y;

/**
 * What the marked command is to the script's command at the offset: that `call` itself, the hook `before` it, the safe
 * point of its `iteration`, or any other `helper` that the rewriter added for it.
 */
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
    digits = DIGITS.charAt(rest % 3) + digits;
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

/** Whether the rewriter has changed a text, or anything that it quotes. */
export function hasMarks(text: string): boolean {
  return text.includes('\v');
}

export function withoutMarks(text: string): string {
  return text.replace(new RegExp(MARK.source, 'g'), '');
}

function markAt(text: string, at: number): Mark | undefined {
  MARK.lastIndex = at;
  const [, unitDigits, placeDigits] = MARK.exec(text) ?? [];
  if (!unitDigits || !placeDigits) return undefined;
  const place = read(placeDigits);
  const role = ROLES[place % ROLES.length];
  return role && { unit: read(unitDigits), offset: Math.floor(place / ROLES.length), role };
}

/** The mark after the first word of a command as Tcl quotes it. The quote may be cut short, so it is not parsed. */
export function readMark(command: string): Mark | undefined {
  let depth = 0;
  let quoted = false;
  for (let at = 0; at < command.length; at++) {
    const character = command.charAt(at);
    if (character === '\\') at++;
    else if (character === '[' || character === '{') depth++;
    else if (character === ']' || character === '}') depth--;
    else if (depth > 0) continue;
    else if (character === '"') quoted = !quoted;
    else if (!quoted && /\s/.test(character)) return markAt(command, at);
  }
  return undefined;
}
