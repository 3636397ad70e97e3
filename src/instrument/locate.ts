import type { Frame, Site } from '../../checkpoints/format.js';
import { Analysis } from './rewrite/analysis.js';
import { type Needs, SHOWN_COUNT } from './rewrite/emission.js';
import { emitContinuation } from './rewrite/emitter.js';
import { commandsQuotedAs } from './rewrite/lookup.js';
import { findUnitMark, unitMark, withoutMarks } from './rewrite/marks.js';
import { codeRef, hasLocals, type Unit } from './rewrite/unit.js';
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
}

/** The stack cannot be rebuilt. The message names what is in the way. */
class Obstacle extends Error {}

function nameOf(command: string | undefined): string {
  const words = withoutMarks(command ?? '')
    .replace(/^\$\{::tclrun::nothing\}|^\{\*\}\[::expr \{\[::incr ::tclrun::code::passes.*?\}\]\s+/, '')
    .trim();
  if (/^(?:\{\*\})?\[/.test(words)) return 'a command with a computed name';
  const [name = '', second = ''] = words.split(/\s+/);
  const { writes } = traitsOf(name.replace(/^::/, ''));
  if (writes === 'value' || writes === 'unset') return `a trace fired by \`${words.split('\n')[0]!.slice(0, 60)}\``;
  if (name === 'lsort') return 'lsort -command';
  return traitsOf(name).namedInFull ? `${name} ${second}` : name;
}

/** Finds, for the frames that the agent reports, the commands that they wait in. */
export class Locator {
  private readonly known = new Map<string, Needs | undefined>();
  private readonly constructs = new Map<string, boolean>();
  private readonly untouched = new Map<string, Unit>();

  constructor(
    private readonly code: Code,
    private readonly startsRun: (unit: Unit, index: number) => boolean,
  ) {}

  /** The answer to `Ask locate`: the frames as JSON and what to save of each, or nothing and the obstacle. */
  locate(factsList: string): TclValue {
    try {
      const activations = this.group(parseList(factsList).map(parseDict));
      const frames: Frame[] = activations.map(({ unit, site }) => ({ kind: unit.kind, code: codeRef(unit), site }));
      const wanted = activations.map((activation) => this.describe(activation));
      return [JSON.stringify({ frames, sourceCount: this.code.sources.count }), wanted];
    } catch (error) {
      if (error instanceof Obstacle) return ['', error.message];
      throw error;
    }
  }

  private group(frames: Facts[]): Activation[] {
    const activations: Activation[] = [];
    for (const [index, facts] of frames.entries()) {
      const type = facts.get('type');
      const command = facts.get('cmd');
      const current = activations.at(-1);
      if (type === 'next') continue;
      if (current && command !== undefined && (type === 'eval' || current.runsOwnCode)) {
        this.advance(current, command);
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
      if (command !== undefined) this.advance(activations.at(-1)!, command);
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

  /** Moves an activation to a command that Tcl says it runs, which lies in the one before. */
  private advance(activation: Activation, command: string): void {
    const { unit, site } = activation;
    const marked = this.code.siteOf(command);
    if (marked && marked.unit !== unit) throw new Obstacle(nameOf(activation.command));
    activation.runsOwnCode =
      marked !== undefined && (marked.role === 'helper' || (marked.role === 'call' && this.isConstruct(marked)));
    if (marked?.role === 'helper') return;
    if (marked) activation.site = { offset: marked.offset, phase: marked.role };
    else {
      const outer =
        activation.command === undefined
          ? undefined
          : this.code.placed({ unit, offset: site.offset, role: 'call' })?.command;
      const found = commandsQuotedAs(unit, { start: site.offset, end: unit.end }, command).filter(
        (each) => !outer || contains(outer, each.command.start),
      );
      if (found.length !== 1) throw new Obstacle(nameOf(activation.command ?? command));
      activation.site = { offset: found[0]!.command.start, phase: 'call' };
    }
    activation.command = command;
    activation.isMarked = marked !== undefined;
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
    const key = `${unit.id} ${site.offset} ${site.phase}`;
    if (!this.known.has(key))
      this.known.set(key, emitContinuation(unit, { ...this.code.policy, hookBefore: () => undefined }, site)?.needs);
    return this.known.get(key);
  }

  private describe(activation: Activation): TclValue {
    const { unit, site, first, isMarked, command } = activation;
    const needs = command === undefined && unit.kind !== 'file' ? undefined : this.needsAt(activation);
    if (!needs || (!isMarked && [...needs.records.keys()].some((key) => !key.endsWith(SHOWN_COUNT))))
      throw new Obstacle(nameOf(command));
    if (needs.obstacle) throw new Obstacle(needs.obstacle);
    const { callee } = needs;
    const next = unit.kind === 'file' ? unit.source.entry(unit.source.indexAt(site.offset)) : undefined;
    return [
      ['kind', unit.kind],
      ['first', first],
      ['mark', unitMark(unit.id)],
      ['records', [...needs.records].flat()],
      [
        'loops',
        needs.loops.map(({ counter, lists }) => [counter, ...lists.flatMap(({ list, width }) => [list, width])]),
      ],
      ['callee', !callee ? '' : 'literal' in callee ? ['literal', callee.literal] : ['temporary', callee.temporary]],
      ['keepsResult', unit.kind === 'file' && !unit.direct && (!next || next.marker !== undefined)],
    ].flat();
  }
}
