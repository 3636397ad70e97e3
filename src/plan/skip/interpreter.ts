import type { CallWords } from '../../protocol/index.js';
import { Refusal } from '../../refusal.js';
import { parseDict, parseList } from '../../tcl/list.js';
import type { Source } from '../../tcl/source.js';
import { parentOf } from './names.js';
import { type CommandDescription, Proc } from './procs.js';
import type { SkipCall, SkipHost } from './types.js';

/** The commands that the agent relies on here. A script's own versions could have outside effects, so none is taken. */
export const NEEDED_COMMANDS = new Set(
  'apply array catch dict foreach if info interp lappend list namespace regexp return set string unset uplevel variable'
    .split(' ')
    .map((name) => `::${name}`),
);

/** The subcommands of an ensemble that call one command with no words added. */
function plainSubcommands(map: string): Map<string, string> {
  const subcommands = new Map<string, string>();
  for (const [name, call] of parseDict(map)) {
    const [command, extra] = parseList(call);
    if (command !== undefined && extra === undefined) subcommands.set(name, command);
  }
  return subcommands;
}

/** The host's interpreter, as the procs of skip.tcl show it. src/protocol/skip.ts says what each does. */
export class Interpreter {
  private readonly scriptNames = new Map<Source, string>();

  constructor(private readonly host: SkipHost) {}

  /** Calls a proc that has no reason to fail. */
  async call<Name extends SkipCall>(name: Name, ...words: CallWords<Name>): Promise<string> {
    const { ok, result } = await this.host.call(name, ...words);
    if (ok) return result;
    const [cause] = result.split('\n');
    throw new Refusal(`Cannot take definitions from the skipped commands: ${cause}. Use --bare to take nothing.`);
  }

  async describe(namespace: string, name: string): Promise<CommandDescription> {
    const fields = parseDict(await this.call('DescribeCommand', namespace, name));
    const origin = fields.get('origin') ?? '';
    const [formals, body, map] = [fields.get('formals'), fields.get('body'), fields.get('map')];
    return {
      origin,
      proc: formals === undefined || body === undefined ? undefined : new Proc(parentOf(origin), formals, body),
      subcommands: map === undefined ? undefined : plainSubcommands(map),
      target: parseList(fields.get('target') ?? '')[0],
    };
  }

  async variablesIn(namespaces: string[]): Promise<string[]> {
    return parseList(await this.call('ListVariables', namespaces));
  }

  async withCode(names: string[]): Promise<string[]> {
    return parseList(await this.call('VariablesWithCode', names));
  }

  async withValue(names: string[]): Promise<string[]> {
    return parseList(await this.call('VariablesWithValue', names));
  }

  /** The result of a pure script that stands in a source, or undefined when it fails. */
  async compute(source: Source, namespace: string, script: string): Promise<string | undefined> {
    const { ok, result } = await this.host.call('Compute', await this.scriptName(source), namespace, script);
    return ok ? result : undefined;
  }

  /** The host may know a file by the name that was typed, which a main guard compares with argv0. */
  private async scriptName(source: Source): Promise<string> {
    const known = this.scriptNames.get(source);
    if (known !== undefined) return known;
    const match = /info[ \t]+script/.exec(source.text);
    const asked =
      match && (await this.host.run(source, { start: match.index, end: match.index + match[0].length }, '::'));
    const name = asked?.ok ? asked.result : (source.path ?? '');
    this.scriptNames.set(source, name);
    return name;
  }
}
