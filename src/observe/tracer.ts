import type { Observing } from '../../checkpoints/format.js';
import type { HostExit } from '../hosts/host-process.js';
import { place } from '../inspect/runs.js';
import type { Probe, Unit } from '../instrument/rewrite/unit.js';
import type { SessionView } from '../session/extension.js';
import { commandsWhere, unfollowedCommands } from '../tcl/commands.js';
import type { Command, Span } from '../tcl/tree.js';
import { commandName, contains } from '../tcl/words.js';
import type { Instrument } from './instrument.js';
import type { Output } from './output.js';

const LONGEST_COMMAND = 200;
const DEEPEST_INDENT = 40;
const INDENTATION = /^[+ ]*(?:\(\d+\) ?)?(?:> )?/;
const CODES: Record<string, string> = { 1: 'error', 3: 'break', 4: 'continue' };
const JUMPS = new Set(commandsWhere(({ jumps }) => jumps));

interface Statement extends Span {
  unit: Unit;
  name: string;
  place: string;
  text: string;
}

/** A statement or call that has begun and not ended. */
interface Open {
  /** A statement's key, a unit's number or a tool's name. */
  id: string;
  statement?: Statement;
  name: string;
  /** How many statements and calls are open, this one included. */
  statements: number;
  calls: number;
  /** The innermost call's name. */
  within: string;
  /** Its line in the trace, even if the filters hide it. */
  line: string;
  isShown: boolean;
}

function globPattern(glob: string): RegExp {
  const source = glob
    .replace(/^::/, '')
    .replace(/\[[^\]\\]+\]|[^\w]/g, (part) =>
      part === '*' ? '.*' : part === '?' ? '.' : part.length > 1 ? part.replace('^', '\\^') : `\\${part}`,
    );
  try {
    return new RegExp(`(?:^|::| )${source}(?:$| )`, 's');
  } catch {
    // As in Tcl, a range that is back to front is no error.
    return /$^/;
  }
}

function indent(unit: string, depth: number): string {
  return depth <= DEEPEST_INDENT ? unit.repeat(depth) : `${unit.repeat(DEEPEST_INDENT)}(${depth})`;
}

/** Turns the events of trace.tcl into lines. */
export class Tracer implements Instrument {
  readonly files = ['tools.tcl', 'trace.tcl'];
  readonly bodyProbe: Probe = ['::tclrun::tracer::TraceEnter', '::tclrun::tracer::TraceLeave'];
  private readonly showsCommands: boolean;
  private readonly showsCalls: boolean;
  private readonly filters?: RegExp[];
  private readonly statements = new Map<string, Statement>();
  private readonly main: Open[] = [];
  private readonly stacks = new Map([['', this.main]]);
  private stack = this.main;
  /** The message of an error that may be unwinding. */
  private error?: string;

  constructor(
    private readonly session: SessionView,
    private readonly settings: Observing,
    private readonly output: Output,
  ) {
    this.showsCommands = settings.trace?.includes('commands') ?? false;
    this.showsCalls = settings.trace?.includes('calls') ?? false;
    this.filters = settings.traceFilter?.map(globPattern);
    session.agent.on('traceEvent', (...words) => this.event(words));
    session.agent.on('traceError', (message) => void (this.error = session.secrets.shown(message)));
  }

  async start(): Promise<unknown> {
    await this.session.agent.configure({ unfollowedCore: unfollowedCommands() });
    return this.session.agent.call('StartTrace', this.output.path === undefined ? 'Ask' : 'Tell', this.showsCalls);
  }

  statementProbe(unit: Unit, command: Command, key: string): Probe | undefined {
    if (!this.showsCommands) return undefined;
    const { source } = unit;
    const { start, end } = command;
    const [first = ''] = source.text.slice(start, Math.min(end, start + LONGEST_COMMAND)).split('\n');
    const text =
      start + first.length === end
        ? first
        : first.length < LONGEST_COMMAND
          ? `${first} ...`
          : `${first}... (${end - start} characters)`;
    this.statements.set(key, {
      unit,
      start,
      end,
      text,
      name: commandName(source.text, command) ?? '',
      place: place({ file: source.path ?? null, line: source.lineAt(start) }),
    });
    return ['::tclrun::tracer::TraceBefore', '::tclrun::tracer::TraceAfter'];
  }

  /** Makes the last line name what was running, whatever the limits hide and whatever has ended inside it since. */
  end({ code, signal }: HostExit): void {
    const { mainSource, reached, failedIn, hasBegun } = this.session;
    if (!hasBegun || code === 0) return;
    if (!signal && this.error !== undefined && failedIn.length > 0) return this.abandon(0);
    const open = this.stack.at(-1);
    if (open ? open.line === this.output.lastLine : !signal) return;
    const command = mainSource.entry(mainSource.indexOf(reached));
    const where = command && place({ file: mainSource.path ?? null, line: mainSource.lineAt(command.start) });
    const firstLine = command && mainSource.text.slice(command.start, command.end).split('\n')[0];
    const topLevel = command && `${where}: ${firstLine?.slice(0, LONGEST_COMMAND)}`;
    const innermost = open?.line.replace(INDENTATION, '');
    this.output.line(`The host ended in: ${innermost ?? topLevel}`);
  }

  private event([coroutine = '', rebuilding, kind, id = '', value = '', detail = '']: string[]): void {
    if (!this.stacks.has(coroutine)) this.stacks.set(coroutine, []);
    this.stack = this.stacks.get(coroutine)!;
    const note = rebuilding === '1' ? ' (resumed)' : '';
    if (kind === 'before') this.before(id, note);
    else if (kind === 'enter') this.enter(id, value, detail, note);
    else this.leave(id, value, detail);
    if (this.stack.length > 0 || coroutine === '') return;
    this.stacks.delete(coroutine);
    this.stack = this.main;
  }

  private before(id: string, note: string): void {
    const statement = this.statements.get(id)!;
    // The statements of this body that do not hold the new one have been left by a jump or an error.
    for (let at = this.stack.length - 1, open; (open = this.stack[at]?.statement); at--) {
      if (open.unit !== statement.unit) continue;
      if (open.start !== statement.start && contains(open, statement.start)) {
        this.abandon(at + 1);
        break;
      }
      this.abandon(at);
    }
    this.error = undefined;
    const { statements = 0, calls = 0, within = '' } = this.outer() ?? {};
    const line = `${indent('+', statements + 1)} ${statement.place}: ${this.session.secrets.mask(statement.text)}${note}`;
    this.open({
      id,
      statement,
      name: statement.name,
      statements: statements + 1,
      calls,
      within,
      line,
      isShown: this.passes(statements + 1, statement.name, within),
    });
  }

  private enter(id: string, words: string, name: string, note: string): void {
    const { statements = 0, calls = 0 } = this.outer() ?? {};
    const call = this.session.secrets.shownCall(words);
    const line = `${indent('  ', calls)}> ${call}${name.includes(' ') ? ` (${name})` : ''}${note}`;
    const isShown = this.showsCalls && this.passes(calls + 1, name);
    this.open({ id, name, statements, calls: calls + 1, within: name, line, isShown });
  }

  private leave(id: string, preview: string, code: string): void {
    const at = this.stack.findLastIndex((open) => open.id === id);
    if (at < 0) return;
    const result = this.session.secrets.shown(preview);
    const { statement, name, calls, isShown } = this.stack[at]!;
    const innermost = this.stack.at(-1)!;
    if (!statement) this.error = code === '1' ? result : undefined;
    if (!statement && innermost.statement && innermost.name === 'return')
      this.result(innermost, `${code === '1' ? 'error:' : '=>'} ${result}`, result !== '');
    this.abandon(at + 1);
    const open = this.stack.pop()!;
    if (statement) {
      this.error = undefined;
      // What a rewritten `upvar` gives is tclrun's note of the link.
      this.result(open, `=> ${result}`, result !== '' && !/^(?:::)?(?:namespace )?upvar\b/.test(statement.text));
    } else if (isShown) {
      const outcome =
        code === '0' || code === '2'
          ? result && ` => ${result}`
          : ` ${CODES[code] ?? `code ${code}`}${result && `: ${result}`}`;
      this.output.line(`${indent('  ', calls - 1)}< ${name}${outcome}`);
    }
  }

  /** Closes what did not end normally. The innermost statement that is shown tells the error. */
  private abandon(from: number): void {
    if (from >= this.stack.length) return;
    const left = this.stack.splice(from);
    const failed = left.findLast(({ statement, isShown }) => statement && isShown);
    if (failed && this.error !== undefined && !JUMPS.has(left.at(-1)!.name))
      this.result(failed, `error: ${this.error}`, true);
  }

  private result({ statement, statements, isShown }: Open, text: string, isWorthALine: boolean): void {
    if (isShown && isWorthALine) this.output.line(`${indent('+', statements)} ${statement!.place} ${text}`);
  }

  /** A coroutine goes on at the depth of the main stack. */
  private outer(): Open | undefined {
    return this.stack.at(-1) ?? this.main.at(-1);
  }

  private open(open: Open): void {
    this.stack.push(open);
    if (open.isShown) this.output.line(open.line);
  }

  private passes(depth: number, ...names: string[]): boolean {
    return (
      depth <= (this.settings.traceDepth ?? Infinity) &&
      (this.filters?.some((filter) => names.some((name) => filter.test(name))) ?? true)
    );
  }
}
