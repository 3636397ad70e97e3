import { existsSync, realpathSync } from 'node:fs';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { type Breakpoint, namesProc, parseBreakpoint } from '../../instrument/breakpoints.js';
import { Refusal } from '../../refusal.js';
import type { Debugger } from '../debugger.js';
import { asSubstitution } from '../expressions.js';
import { parseHitCount, type Point } from '../points.js';

type Wish = Pick<Dap.SourceBreakpoint, 'condition' | 'hitCondition' | 'logMessage'>;

export function conditionsOf({ condition, hitCondition }: Wish): Pick<Point, 'condition' | 'stopsAtHit'> {
  return {
    condition: condition?.trim() || undefined,
    stopsAtHit: hitCondition?.trim() ? parseHitCount(hitCondition) : undefined,
  };
}

/** The answer for a breakpoint that was refused. Other errors are passed on. */
export function refused(error: unknown): Dap.Breakpoint {
  if (error instanceof Refusal) return { verified: false, reason: 'failed', message: error.message };
  throw error;
}

/** An editor's breakpoints on lines and procs. One is `verified` once the code that it names is known to the run. */
export class EditorBreakpoints {
  /** The main script, once a launch has named it. */
  program?: string;
  /** What the editor was last told of each breakpoint. */
  private readonly isVerified = new WeakMap<Point, boolean>();
  /** The real paths of the editor's files, so that the breakpoints of a deleted one can still be cleared. */
  private readonly files = new Map<string, string>();
  /** The procs and methods that were defined at the last look. */
  private definitions: string[] = [];

  constructor(private readonly core: Debugger) {}

  setOnLines(path: string | undefined, wishes: Dap.SourceBreakpoint[]): Dap.Breakpoint[] {
    const exists = path !== undefined && existsSync(path);
    if (exists) this.files.set(path, realpathSync.native(path));
    const file = this.files.get(path ?? '') ?? path ?? '';
    return this.replace(file, wishes, ({ line }) => {
      if (!exists) throw new Refusal('There is no such file.');
      return { file, line };
    }).map((each) => this.answer(each));
  }

  async setOnProcs(wishes: Dap.FunctionBreakpoint[]): Promise<Dap.Breakpoint[]> {
    const points = this.replace(undefined, wishes, ({ name }) => {
      const { proc } = parseBreakpoint(name, '.');
      if (proc === undefined) throw new Refusal(`${name} is not the name of a proc or method.`);
      return { proc };
    });
    await this.lookForProcs();
    return points.map((each) => this.answer(each));
  }

  /** The breakpoints whose state is no longer what the editor was told. */
  changes(): Dap.Breakpoint[] {
    return this.core.points.breakpoints
      .filter((point) => this.isVerified.get(point) === !this.isBound(point))
      .map((point) => this.answer(point));
  }

  /** Asks a halted host for its procs. While the script runs, only those that tclrun rewrites become known. */
  async lookForProcs(): Promise<void> {
    const { core } = this;
    if (!core.halt || core.points.breakpoints.every((point) => !point.proc || this.isBound(point))) return;
    this.definitions = await core.inspect((inspector) => inspector.definitions()).catch(() => this.definitions);
  }

  private isBound(point: Point): boolean {
    if (this.core.hasHook(point)) return true;
    if (point.proc !== undefined) return this.definitions.some((name) => namesProc(point, name));
    return [undefined, point.file].includes(this.program) || this.core.loadedSource(point.file) !== undefined;
  }

  private answer(point: Point | Dap.Breakpoint): Dap.Breakpoint {
    if ('verified' in point) return point;
    const { id, line, proc } = point;
    const verified = this.isBound(point);
    this.isVerified.set(point, verified);
    const message = proc === undefined ? 'The script has not loaded this file yet.' : 'There is no such proc yet.';
    return verified ? { id, verified, line } : { id, verified, line, reason: 'pending', message };
  }

  /** An editor sends all the breakpoints of a file, or of procs, each time. Those that stay keep their hits. */
  private replace<Each extends Wish>(
    file: string | undefined,
    wishes: Each[],
    placeOf: (wish: Each) => Breakpoint,
  ): (Point | Dap.Breakpoint)[] {
    const { core } = this;
    const old = core.points.breakpoints.filter((point) => point.isEditors && point.file === file);
    this.definitions.push(...old.flatMap((point) => (point.proc && core.hasHook(point) ? point.proc : [])));
    core.points.remove((point) => old.includes(point));
    const points = wishes.map((wish) => {
      try {
        const message = wish.logMessage ? asSubstitution(wish.logMessage) : undefined;
        const point = core.addBreakpoint({ ...placeOf(wish), ...conditionsOf(wish), message, isEditors: true });
        const { line, proc, condition } = point;
        point.hits =
          old.find((each) => each.line === line && each.proc === proc && each.condition === condition)?.hits ?? 0;
        return point;
      } catch (error) {
        return refused(error);
      }
    });
    core.breakpointsChanged();
    return points;
  }
}
