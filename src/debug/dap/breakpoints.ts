import { existsSync, realpathSync } from 'node:fs';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { Refusal } from '../../refusal.js';
import { type Breakpoint, parseBreakpoint } from '../../instrument/breakpoints.js';
import type { Debugger } from '../debugger.js';
import { parseHitCount } from '../points.js';
import { asSubstitution } from '../expressions.js';

type Wish = Pick<Dap.SourceBreakpoint, 'condition' | 'hitCondition' | 'logMessage'>;

/** An editor sends all the breakpoints of a file, or of procs, each time. Those that stay keep their hits. */
function replace<Each extends Wish>(
  core: Debugger,
  file: string | undefined,
  wishes: Each[],
  placeOf: (wish: Each) => Breakpoint,
): Dap.Breakpoint[] {
  const old = core.points.breakpoints.filter((point) => point.isEditors && point.file === file);
  core.points.remove((point) => old.includes(point));
  const answers = wishes.map((wish): Dap.Breakpoint => {
    const { condition, hitCondition, logMessage } = wish;
    try {
      const stopsAtHit = hitCondition?.trim() ? parseHitCount(hitCondition) : undefined;
      const point = core.addBreakpoint({
        ...placeOf(wish),
        condition: condition?.trim() || undefined,
        stopsAtHit,
        message: logMessage ? asSubstitution(logMessage) : undefined,
        isEditors: true,
      });
      point.hits =
        old.find((each) => each.line === point.line && each.proc === point.proc && each.condition === point.condition)
          ?.hits ?? 0;
      return { id: point.id, verified: true, line: point.line };
    } catch (error) {
      if (error instanceof Refusal) return { verified: false, message: error.message };
      throw error;
    }
  });
  core.breakpointsChanged();
  return answers;
}

export function setLineBreakpoints(
  core: Debugger,
  path: string | undefined,
  wishes: Dap.SourceBreakpoint[],
): Dap.Breakpoint[] {
  if (path === undefined || !existsSync(path))
    return wishes.map(() => ({ verified: false, message: 'There is no such file.' }));
  const file = realpathSync.native(path);
  // The breakpoints from before the edit stay, as they fit the text that runs.
  if (core.runsOtherText(file))
    return wishes.map(() => ({
      verified: false,
      message: 'The file has changed since it was loaded. Stop, and launch the saved run, to take up the edit.',
    }));
  return replace(core, file, wishes, ({ line }) => ({ file, line }));
}

export function setProcBreakpoints(core: Debugger, wishes: Dap.FunctionBreakpoint[]): Dap.Breakpoint[] {
  return replace(core, undefined, wishes, ({ name }) => {
    const { proc } = parseBreakpoint(name, '.');
    if (proc === undefined) throw new Refusal(`${name} is not the name of a proc or method.`);
    return { proc };
  });
}
