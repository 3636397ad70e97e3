import type { Frame, Site } from '../../checkpoints/format.js';
import { Analysis } from './rewrite/analysis.js';
import { type Needs, SHOWN_COUNT, type Target } from './rewrite/emission.js';
import { emitBody, emitTopLevel, needsAtSite } from './rewrite/emitter.js';
import { lineOfValueLine } from './rewrite/origin.js';
import { type FailedCommand, type FailureKind, findRetry } from './retry.js';
import { commandsQuotedAs } from './rewrite/lookup.js';
import { findUnitMark, unitMark, withoutMarks } from './rewrite/marks.js';
import { codeRef, hasLocals, type Policy, prologueLines, type Unit } from './rewrite/unit.js';
import { traitsOf } from '../tcl/commands.js';
import { parseDict, parseList, type TclValue } from '../tcl/list.js';
import { contains } from '../tcl/words.js';
import type { Code, MarkedSite } from './code.js';

type Facts = Map<string, string>;

/** One run through a unit, and how far it is. */
interface Activation {
  unit: Unit;
  /** The index of its first frame among the facts. */
  first: number;
  site: Site;
  /** What Tcl says that it is running. Absent in a file that is between commands. */
  command?: string;
  /** Whether that command was rewritten, and so has recorded what a resume needs. */
  isMarked: boolean;
  /** Whether that command is a construct or an added one, so that the next frame is a part of it. */
  runsOwnCode?: boolean;
  /** Set on the frame of a failure, whose site is before the retry. Skipping the command may need more records. */
  failed?: FailedCommand;
}

/** The stack cannot be rebuilt. The message names what is in the way. */
class Obstacle extends Error {}

function nameOf(command: string | undefined): string {
  const words = withoutMarks(command ?? '')
    .replace(/^\$\{::tclrun::nothing\}|^\{\*\}\[::expr \{\[::(?:incr|info) .*?\}\]\s+/, '')
    .trim();
  if (/^(?:\{\*\})?\[/.test(words)) return 'a command with a computed name';
  const [name = '', second = ''] = words.split(/\s+/);
  const { writes } = traitsOf(name.replace(/^::/, ''));
  if (writes === 'value' || writes === 'unset')
    return `a trace fired by \`${words.replace(/\n[^]*/, '').slice(0, 60)}\``;
  if (/^(?:::)?(?:vwait|tkwait|update|tclrun::RunCallback|tclrun::RunBinding)$/.test(name)) return 'an event handler';
  if (name === 'lsort') return 'lsort -command';
  return traitsOf(name).namedInFull ? `${name} ${second}` : name;
}

function skipOf(offset: number): Target {
  return { offset, phase: 'call', isSkipped: true };
}

/** Finds, for the frames that the agent reports, the commands that they wait in. */
export class Locator {
  private readonly known = new Map<string, Needs | undefined>();
  private readonly constructs = new Map<string, boolean>();
  private readonly emitted = new Map<string, string>();
  private readonly untouched = new Map<string, Unit>();

  constructor(
    private readonly code: Code,
    private readonly startsRun: (unit: Unit, index: number) => boolean,
  ) {}

  /** The answer to `Ask locate`: the frames as JSON and what to save of each, or nothing and the obstacle. */
  locate(factsList: string): TclValue {
    try {
      const facts = parseList(factsList).map(parseDict);
      const failing = facts.at(-1)?.get('type') === 'failing' ? facts.pop() : undefined;
      const activations = this.group(facts, failing);
      const resumed = failing ? this.standBeforeRetry(activations, failing) : activations;
      const frames: Frame[] = resumed.map(({ unit, site }) => ({
        kind: unit.kind,
        code: codeRef(unit),
        site,
        prologueLines: prologueLines(unit) || undefined,
      }));
      const wanted = activations.map((activation) => this.describe(activation));
      const [serial, missed, work, changes] = parseList(failing?.get('counts') ?? '').map(Number);
      const failed = failing && { ...resumed.at(-1)?.failed, serial, missed, work, changes };
      return [JSON.stringify({ frames, sourceCount: this.code.sources.count, failed }), wanted];
    } catch (error) {
      if (error instanceof Obstacle) return ['', error.message];
      throw error;
    }
  }

  private group(frames: Facts[], failing: Facts | undefined): Activation[] {
    const activations: Activation[] = [];
    for (const [index, facts] of frames.entries()) {
      const type = facts.get('type');
      const command = facts.get('cmd');
      const current = activations.at(-1);
      if (type === 'next') continue;
      // Tcl has no frame for a command that has failed, and the agent's stand-in does not tell whose it is.
      const line = type === 'failed' ? Number(failing?.get('line')) : undefined;
      const isInCurrent =
        type === 'eval' || current?.runsOwnCode || (type === 'failed' && current?.command === undefined);
      // Tcl 8.5 gives no frame for the call of a proc whose compiled code has gone stale. Its marks still tell.
      const markedUnit = this.code.siteOf(command ?? '')?.unit;
      const isCallee = markedUnit?.kind === 'proc' && markedUnit !== current?.unit && !current?.runsOwnCode;
      if (current && command !== undefined && isInCurrent && !(isCallee && type === 'eval')) {
        this.advance(current, command, line);
        continue;
      }
      // A tailcall takes away the frame of a block that is one command.
      if (current?.unit.kind === 'block' && current.command === undefined)
        this.advance(current, current.unit.source.text);
      const unit =
        type === 'file'
          ? this.code.unit(facts.get('unit'))
          : (this.code.siteOf(command ?? '')?.unit ?? this.unitOf(facts));
      if (!unit || (command !== undefined && !hasLocals(unit))) throw new Obstacle(nameOf(current?.command ?? command));
      if (type === 'file' && index < frames.length - 1 && this.startsRun(unit, Number(facts.get('index'))))
        throw new Obstacle('a run of quick commands');
      const offset =
        type === 'file' ? (unit.source.outline.starts[Number(facts.get('index'))] ?? unit.end) : unit.start;
      activations.push({ unit, first: index, site: { offset, phase: 'before' }, isMarked: true });
      if (command !== undefined) this.advance(activations.at(-1)!, command, line);
    }
    return activations;
  }

  /** The unit of a block, or of a frame whose command has no mark. Code that was left alone gets one now. */
  private unitOf(facts: Facts): Unit | undefined {
    const kind = (['block', 'lambda', 'method', 'proc'] as const).find((each) => facts.has(each));
    if (!kind) return undefined;
    const body = facts.get(kind)!;
    if (body.startsWith('\v')) return this.code.unit(findUnitMark(body));
    const key = `${kind} ${body}`;
    if (!this.untouched.has(key)) this.untouched.set(key, this.code.addUnit(kind, '', this.code.anonymous(body)));
    return this.untouched.get(key);
  }

  /**
   * Moves an activation to a command that Tcl says it runs, which lies in the one before. For a command that has failed,
   * Tcl also says on which line of the innermost script it stands.
   */
  private advance(activation: Activation, command: string, failedLine?: number): void {
    const { unit } = activation;
    const marked = this.code.siteOf(command);
    if (marked && marked.unit !== unit) throw new Obstacle(nameOf(activation.command));
    activation.runsOwnCode =
      marked !== undefined && (marked.role === 'helper' || (marked.role === 'call' && this.isConstruct(marked)));
    if (marked?.role === 'helper' && failedLine === undefined) return;
    if (marked) activation.site = { offset: marked.offset, phase: marked.role === 'helper' ? 'call' : marked.role };
    else activation.site = { offset: this.findByText(activation, command, failedLine), phase: 'call' };
    activation.command = command;
    activation.isMarked = marked !== undefined;
  }

  private findByText(
    { unit, site, command: outerText }: Activation,
    command: string,
    line: number | undefined,
  ): number {
    const { source } = unit;
    const unparsed = unit.kind === 'file' ? source.entry(source.indexAt(site.offset)) : undefined;
    if (unparsed?.error && line !== undefined) return unparsed.start;
    const outer =
      outerText === undefined ? undefined : this.code.placed({ unit, offset: site.offset, role: 'call' })?.command;
    const all = commandsQuotedAs(unit, { start: site.offset, end: unit.end }, command)
      .map((each) => each.command.start)
      .filter((start) => !outer || contains(outer, start));
    const isOnLine = (start: number): boolean => {
      if (line === undefined) return false;
      if (!outer && unit.kind === 'file') return source.lineAt(start) === source.lineAt(site.offset) + line - 1;
      const script = outer ? outer.words.find((word) => contains(word, start)) : unit;
      return (
        script !== undefined &&
        source.lineAt(start) === lineOfValueLine(source, script, outer ? line : line - prologueLines(unit))
      );
    };
    const [found, other] = all.length > 1 ? all.filter(isOnLine) : all;
    if (found === undefined || other !== undefined) throw new Obstacle(nameOf(outerText ?? command));
    return found;
  }

  /** Moves the innermost frame to where a resume retries the failure. Returns the frames that the resume rebuilds. */
  private standBeforeRetry(activations: Activation[], failing: Facts): Activation[] {
    const activation = activations.at(-1);
    if (!activation) throw new Obstacle('a command of the host');
    const { unit, site } = activation;
    const kind = failing.get('kind') as FailureKind;
    const retry = findRetry({
      unit,
      offset: site.offset,
      kind,
      message: failing.get('message') ?? '',
      hasChangedTool: failing.get('isHalfDone') === '1',
      mayHaveChangedState: failing.get('mayHaveChangedState') === '1',
      effects: this.code.policy.effects,
      canEnter: (offset, how) =>
        this.hasRecordsFor(unit, how === 'skip' ? skipOf(offset) : { offset, phase: 'before' }),
    });
    if (!retry || !this.hasRecordsFor(unit, { offset: retry.offset, phase: 'before' }))
      throw new Obstacle(nameOf(activation.command));
    Object.assign(activation, {
      site: { offset: retry.offset, phase: 'before' },
      failed: retry.failed,
      isMarked: true,
    });
    // A script such as that of `eval exec $command` is nothing that the user could edit, so its caller is retried.
    const isGenerated = unit.kind === 'block' && unit.source.path === undefined;
    const hasOnlyBegun = retry.failed.isExact && unit.source.text.slice(unit.start, retry.offset).trim() === '';
    const caller = activations.at(-2);
    if (!isGenerated || !hasOnlyBegun || retry.failed.raises || kind === 'decision' || !caller) return activations;
    const callers = [...activations.slice(0, -2), { ...caller }];
    try {
      const resumed = this.standBeforeRetry(callers, failing);
      return resumed.at(-1)?.failed?.isExact ? resumed : activations;
    } catch (error) {
      if (error instanceof Obstacle) return activations;
      throw error;
    }
  }

  /** Code under which no stop was expected keeps no records, and cannot be entered where it would need them. */
  private hasRecordsFor(unit: Unit, target: Target): boolean {
    const needs = this.needsOf(unit, target);
    if (!needs || needs.obstacle) return false;
    const names = [...needs.records].flatMap(([key, name]) => (key.endsWith(SHOWN_COUNT) ? [] : name));
    if (names.length === 0) return true;
    const command = unit.kind === 'file' ? unit.source.entry(unit.source.indexAt(target.offset)) : undefined;
    const key = `${unit.id} ${command?.start}`;
    const emitted =
      this.emitted.get(key) ?? (command ? emitTopLevel(unit, this.policy, command) : emitBody(unit, this.policy));
    this.emitted.set(key, emitted);
    return names.every((name) => emitted.includes(`${name} `));
  }

  /** Hooks come and go, and must not change what a frame needs. */
  private get policy(): Policy {
    return { ...this.code.policy, hookBefore: () => undefined };
  }

  private needsOf(unit: Unit, target: Target): Needs | undefined {
    const key = `${unit.id} ${target.offset} ${target.phase} ${target.isSkipped}`;
    if (!this.known.has(key)) this.known.set(key, needsAtSite(unit, this.policy, target));
    return this.known.get(key);
  }

  private isConstruct(site: MarkedSite): boolean {
    const key = `${site.unit.id} ${site.offset}`;
    if (!this.constructs.has(key)) {
      const command = this.code.placed(site)?.command;
      this.constructs.set(
        key,
        command !== undefined && new Analysis(site.unit, this.code.policy).construct(command) !== undefined,
      );
    }
    return this.constructs.get(key)!;
  }

  private needsAt({ unit, site, command }: Activation): Needs | undefined {
    if (command === undefined && unit.kind === 'file') return { records: new Map(), loops: [] };
    return this.needsOf(unit, site);
  }

  private describe(activation: Activation): TclValue {
    const { unit, site, first, isMarked, command } = activation;
    const needs = command === undefined && unit.kind !== 'file' ? undefined : this.needsAt(activation);
    if (!needs || (!isMarked && [...needs.records.keys()].some((key) => !key.endsWith(SHOWN_COUNT))))
      throw new Obstacle(nameOf(command));
    if (needs.obstacle) throw new Obstacle(needs.obstacle);
    const { callee } = needs;
    const skip = activation.failed?.skip;
    const forSkip = skip === undefined ? [] : (this.needsOf(unit, skipOf(skip))?.records ?? []);
    const next = unit.kind === 'file' ? unit.source.entry(unit.source.indexAt(site.offset)) : undefined;
    return [
      ['kind', unit.kind],
      ['first', first],
      ['mark', unitMark(unit.id)],
      ['records', [...needs.records, ...forSkip].flat()],
      ['isFailing', activation.failed !== undefined],
      [
        'loops',
        needs.loops.map(({ counter, lists }) => [counter, ...lists.flatMap(({ list, width }) => [list, width])]),
      ],
      ['callee', !callee ? '' : 'literal' in callee ? ['literal', callee.literal] : ['temporary', callee.temporary]],
      ['keepsResult', unit.kind === 'file' && !unit.direct && (!next || next.marker !== undefined)],
    ].flat();
  }
}
