import { parseList } from '../../tcl/list.js';
import { parseScript, TclSyntaxError } from '../../tcl/parse.js';
import type { Command } from '../../tcl/tree.js';
import { qualify } from './names.js';

/** A list's elements, or undefined when it is no list. */
export function asList(text: string | undefined): string[] | undefined {
  try {
    return text === undefined ? undefined : parseList(text);
  } catch (error) {
    if (error instanceof TclSyntaxError) return undefined;
    throw error;
  }
}

export class Proc {
  private parsed?: Command[];

  constructor(
    readonly namespace: string,
    readonly formals: string,
    readonly body: string,
  ) {}

  get commands(): Command[] {
    return (this.parsed ??= parseScript(this.body));
  }
}

/** What the interpreter says of a command's name. */
export interface CommandDescription {
  /** Its full name, behind any imports. Empty when there is no such command. */
  origin: string;
  proc?: Proc;
  /** Of an ensemble: the command that each subcommand calls. */
  subcommands?: Map<string, string>;
  /** Of an alias: the command that it calls. */
  target?: string;
}

/** What is known of the commands that the script can call. */
export class Procs {
  /** The procs that are sure to have this definition, by full name. */
  readonly defined = new Map<string, Proc>();
  /** The definitions that skipped commands may have made. */
  readonly lost = new Map<string, Proc[]>();
  /** Every name that the script gave to a command or took from one. */
  readonly named = new Set<string>();
  /** The methods of all classes, by name. */
  readonly methods = new Map<string, Proc[]>();
  /** What the interpreter has said so far. A key is a namespace and a name, with a space between them. */
  readonly descriptions = new Map<string, CommandDescription>();

  /** The script's own command that a name means. */
  ownName(namespace: string, name: string): string | undefined {
    const near = qualify(namespace, name);
    if (this.defined.has(near) || this.lost.has(near)) return near;
    const origin = this.descriptions.get(`${namespace} ${name}`)?.origin;
    const far = origin || qualify('::', name);
    return origin !== undefined && (this.defined.has(far) || this.lost.has(far)) ? far : undefined;
  }

  all(): Proc[] {
    return [...this.defined.values(), ...[...this.lost.values(), ...this.methods.values()].flat()];
  }
}
