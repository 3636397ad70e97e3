import type { Journal, LogEntry } from '../../../checkpoints/format.js';
import { logText } from '../../inspect/log.js';
import type { Value, Variables } from '../../inspect/saved-state.js';
import { rawValue } from '../../inspect/values.js';
import type { RunView } from '../../inspect/view.js';
import { HIDDEN } from '../../state/secrets.js';
import { cut } from './html.js';

const LEFT_OUT = '…';
const LONGEST_VALUE = 600;
const SHORTEST_MASKED = 3;
const WORDS = /[\p{L}\p{N}_]+/gu;
const PLAIN_SET = /(\bset\s+(?:::)?([^\s;]+)\s+)("[^"$[]*"|\{[^{}]*\}|[^\s;"{$[\]}]+(?=[\s;}\]]|$))/g;

/** Decides what a report may show. All values, and all text that can hold one, pass through here. */
export class Disclosure {
  /** Set when saved variables may hold copies of transient values, and nobody has checked which. */
  readonly doubtsSaved: boolean;
  private readonly copies: Set<string>;
  private readonly transients: Set<string>;
  private readonly words: Set<string>;
  private knownValues?: string[];

  constructor(
    private readonly view: RunView,
    journal: Journal,
    /** The text of the script's files. */
    private readonly code: string,
    readonly showsValues: boolean,
  ) {
    const { state } = view;
    const lost = (state?.checkpoint.lost ?? []).flatMap((what) => /^transient variable (.*)$/s.exec(what)?.[1] ?? []);
    const declared = [...code.matchAll(/tclrun::transient[ \t]+([^\n;}\]]+)/g)].flatMap((match) =>
      match[1]!.trim().split(/\s+/),
    );
    this.transients = new Set(
      [...lost, ...declared, ...(state?.transients() ?? [])].map((name) => name.split('::').at(-1)!),
    );
    this.copies = new Set(journal.copies?.names);
    this.doubtsSaved =
      lost.length > 0 &&
      (journal.copies?.checkpoint ?? 0) < state!.checkpoint.id &&
      ['interrupted', 'running'].includes(view.run.record.status);
    this.words = new Set(showsValues ? [] : code.match(WORDS));
  }

  /** `isSaved` is for what comes from a checkpoint, which holds copies of transient values as they are. */
  variables(variables: Variables, isSaved: boolean): [string, string][] {
    return Object.entries(variables).map(([name, value]) => {
      if (!this.showsValues || (isSaved && this.doubtsSaved)) return [name, LEFT_OUT];
      return [name, this.copies.has(name) ? HIDDEN : describe(value)];
    });
  }

  call(call: string, isSaved: boolean): string {
    const [name = '', ...rest] = call.split(/\s+/);
    const hides = !this.showsValues || (isSaved && (this.doubtsSaved || this.copies.has(`${name}()`)));
    return hides && rest.length > 0 ? `${name} ${LEFT_OUT}` : cut(call, LONGEST_VALUE);
  }

  /** Text that the script put together. Without values, only the words that the script itself holds are left. */
  composed(text: string): string {
    if (this.showsValues || this.code.includes(text)) return text;
    return this.withoutKnownValues(text)
      .replace(WORDS, (word) => (this.words.has(word) && !/^\d/.test(word) ? word : LEFT_OUT))
      .replace(/…(?:[^\s\p{L}]*…)+/gu, LEFT_OUT);
  }

  /** Tcl's own wording is kept. What it quotes, and what a script or a program says, may be a value. */
  error(message: string): string {
    const own =
      /^(?:divide by zero|can't \w+|wrong # args: should be|invalid command name|expected [\w -]+ but got|couldn't [\w ]+|domain error|key(?= ")|child process exited abnormally|too many nested evaluations)/.exec(
        message,
      )?.[0] ?? '';
    const reason =
      /(?:: no such (?:variable|element in array|file or directory)|: permission denied| not known in dictionary)$/.exec(
        message.slice(own.length),
      )?.[0] ?? '';
    return own + this.composed(message.slice(own.length, message.length - reason.length)) + reason;
  }

  log(entry: LogEntry): string {
    if (!entry.variables) return this.composed(entry.text);
    return logText(
      this.showsValues
        ? entry
        : { ...entry, variables: entry.variables.map(([name, value]) => [name, value && LEFT_OUT]) },
    );
  }

  /** A line of the script, less a constant that it gives to a transient variable. */
  source(line: string): string {
    if (this.transients.size === 0) return line;
    return line.replace(PLAIN_SET, (whole, start: string, name: string) => {
      const tail = name.split('::').at(-1)!;
      return this.transients.has(tail) || this.transients.has(tail.split('(')[0]!) ? start + HIDDEN : whole;
    });
  }

  private withoutKnownValues(text: string): string {
    const { stack, state, run } = this.view;
    const known = (this.knownValues ??= [state?.variables() ?? {}, ...stack.map(({ locals }) => locals)]
      .flatMap((scope) => Object.values(scope))
      .flatMap((value) => (typeof value === 'string' ? value : Object.values(value)))
      .concat(run.record.args)
      .filter((value) => value.length >= SHORTEST_MASKED && value.length <= LONGEST_VALUE));
    return known.reduce((masked, value) => masked.replaceAll(value, LEFT_OUT), text);
  }
}

function describe(value: Value): string {
  if (typeof value === 'string') return cut(value, LONGEST_VALUE);
  const entries = Object.entries(value);
  return `array of ${entries.length}: ${cut(rawValue(Object.fromEntries(entries.slice(0, LONGEST_VALUE))), LONGEST_VALUE)}`;
}
