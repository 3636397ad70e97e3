import { formatValue } from '../../tcl/list.js';

const VARIABLE = /^\$?((?:::)?[A-Za-z_]\w*(?:::\w+)*(?:\([^()$[]*\))?)$/;

/** The variable that an editor means by `name` or `$name`. */
export function variableIn(text: string): string | undefined {
  return VARIABLE.exec(text.trim())?.[1];
}

/** Editors ask for expressions, and people type commands. What starts like an operand is an expression. */
export function asScript(text: string): string {
  const name = text.trim().startsWith('$') ? variableIn(text) : undefined;
  if (name !== undefined) return formatValue(['::set', name]);
  const isCall = /^\s*\$[\w:]+\s+(?!(?:eq|ne|in|ni)\s)[A-Za-z_]/.test(text);
  return /^\s*[$[(!\d"-]/.test(text) && !isCall ? formatValue(['::expr', text]) : text;
}

/** Turns a log point's `text {expression}` into what `subst` takes. */
export function asSubstitution(message: string): string {
  return message.replace(/\{((?:[^{}]|\{[^{}]*\})+)\}|[\\$[]/g, (whole, inner: string | undefined) => {
    if (inner === undefined) return `\\${whole}`;
    const name = variableIn(inner);
    return `[${name === undefined ? asScript(inner) : formatValue(['::set', name])}]`;
  });
}
