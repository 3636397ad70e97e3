import type { Command, Span } from '../../tcl/tree.js';
import { braced, type Emission, valueOf } from './emission.js';
import { hasLocals, type Unit } from './unit.js';

/** Two commands of the agent to call around a piece of code. */
export type Probe = [before: string, after: string];

/** The calls that observers want added. A continuation gets them too, so they also run for rebuilt frames. */
export interface Probes {
  /** Every command gets a mark, so that a variable's trace can tell which one fired it. */
  marksAll: boolean;
  /** Around procs, methods and lambdas. Both get the unit; `after` also the result and the options, however the body ends. */
  bodies: Probe[];
  /** Around a statement. Both get `key`; `after` is only reached by a normal end, and must return the result that it is given. */
  statement?(unit: Unit, statement: Command): { key: string; probes: Probe[] } | undefined;
}

export function probeBody(emission: Emission, commands: Command[], body: string): string {
  const { unit, policy } = emission;
  if (!policy.probes?.bodies.length || !hasLocals(unit)) return body;
  const owner: Span = commands[0] ?? unit;
  const [result, options] = ["tclrun'result", "tclrun'options"];
  return [
    ...policy.probes.bodies.map(([before]) => emission.helper(owner, before, `${unit.id}`)),
    emission.helper(owner, '::catch', braced(body), result, options),
    ...policy.probes.bodies
      .toReversed()
      .map(([, after]) => emission.helper(owner, after, `${unit.id}`, valueOf(result), valueOf(options))),
    emission.helper(owner, '::return', '-options', valueOf(options), valueOf(result)),
  ].join('; ');
}

/** `emit` is told whether a probe will see the result. */
export function probeStatement(emission: Emission, command: Command, emit: (isSeen: boolean) => string): string {
  const wanted =
    command.marker || command.error ? undefined : emission.policy.probes?.statement?.(emission.unit, command);
  if (!wanted) return emit(false);
  // An error's trace quotes the blanks that follow a command.
  let text = emit(true) + /^[ \t]*/.exec(emission.text.slice(command.end, command.terminator))![0];
  for (const [before, after] of wanted.probes) {
    text = `${emission.helper(command, before, wanted.key)}; ${emission.helper(command, after, wanted.key, emission.bracketed(command, text))}`;
  }
  return text;
}
