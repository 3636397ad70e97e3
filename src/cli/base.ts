import { Command, type Config, type Interfaces, Parser } from '@oclif/core';
import { Refusal } from '../refusal.js';
import { explainUnknownFlag, type Typed } from './hints.js';
import { offer } from './offers.js';

type Values = Record<string, unknown>;
type Input<F extends Values, B extends Values, A extends Values> = Interfaces.Input<F, B, A>;

/** The class of a command. Its static fields are the one source of parsing, help, completion and the man page. */
export type CommandClass = Omit<typeof Command, 'prototype'> & (new (argv: string[], config: Config) => Command);
export type Commands = Record<string, CommandClass>;

/** oclif's usage errors are several lines, with colour. */
interface UsageError extends Error {
  flags?: string[];
}

function amendEach<T extends object>(definitions: T | undefined, changes: object): T {
  return Object.fromEntries(
    Object.entries(definitions ?? {}).map(([name, definition]) => [name, { ...(definition as object), ...changes }]),
  ) as T;
}

/**
 * What every command extends. It runs without oclif's Config, which is slow to load, so `this.config`
 * is empty. Write with `print` and `say`, throw Refusal, and set `process.exitCode`.
 */
export abstract class BaseCommand extends Command {
  protected override async parse<F extends Values, B extends Values, A extends Values>(
    options = this.ctor as Input<F, B, A>,
  ): Promise<Interfaces.ParserOutput<F, B, A>> {
    const { strict } = options;
    // Left alone, oclif takes a missing argument from the script's standard input, and lets a repeatable flag swallow arguments.
    const args = amendEach(options.args, { ignoreStdin: true });
    const flags = amendEach(options.flags, { multipleNonGreedy: true });
    try {
      const parsed = await Parser.parse<F, B, A>(this.argv, { args, flags, strict });
      // oclif's own `argv` is out of order when a word comes twice.
      return { ...parsed, argv: parsed.raw.filter((token) => token.type === 'arg').map((token) => token.input) };
    } catch (error) {
      throw error instanceof Refusal ? error : new Refusal(this.explain(error as UsageError));
    }
  }

  protected get typed(): Typed {
    return { command: this.ctor.id, words: this.argv, flags: this.ctor.flags ?? {} };
  }

  private explain({ message, flags }: UsageError): string {
    if (flags?.[0] !== undefined) return explainUnknownFlag(this.typed, flags[0]);
    const cause = message
      .replace(/(?<=^Missing \d+ required args?:\s+\w+)\s[^]*/, '')
      .replace(/\s*See more help with --help|The following errors? occurred:|\x1b\[\d+m/g, '');
    return `${cause.trim().replace(/\s+/g, ' ').replace(/\.$/, '')}. See: ${offer([this.ctor.id, '--help'])}`;
  }
}
