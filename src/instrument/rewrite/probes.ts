/** Adds the calls that tracing, profiling and watching ask for. */
import type { Command, Span } from '../../tcl/tree.js';
import { braced, type Emission, valueOf } from './emission.js';
import { hasLocals } from './unit.js';

/** Puts the probes around an emitted body. The body is caught, so that those after it run however it ends. */
export function probeBody(emission: Emission, commands: Command[], body: string): string {
  const { unit, policy } = emission;
  const probes = policy.probes?.bodies ?? [];
  if (probes.length === 0 || !hasLocals(unit) || unit.isLibrary) return body;
  const owner: Span = commands[0] ?? unit;
  const [result, options] = ["tclrun'result", "tclrun'options"];
  const entries = probes.map(([before]) => emission.helper(owner, before, `${unit.id}`));
  const exits = probes.map(([, after]) =>
    emission.helper(owner, after, `${unit.id}`, valueOf(result), valueOf(options)),
  );
  return [
    ...entries,
    emission.helper(owner, '::catch', braced(body), result, options),
    ...exits.toReversed(),
    emission.helper(owner, '::return', '-options', valueOf(options), valueOf(result)),
  ].join('; ');
}

/** Emits a statement between its probes. `emit` is told whether there are any, as they see the result. */
export function probeStatement(emission: Emission, command: Command, emit: (isProbed: boolean) => string): string {
  const isReal = !command.marker && !command.error && !emission.unit.isLibrary;
  const wanted = isReal ? emission.policy.probes?.statement?.(emission.unit, command) : undefined;
  if (!wanted) return emit(false);
  // An error's trace quotes the blanks that follow a command.
  const trailingBlanks = emission.text.slice(command.end, command.terminator).replace(/[^ \t][^]*/, '');
  let text = emit(true) + trailingBlanks;
  for (const [before, after] of wanted.probes) {
    const entry = emission.helper(command, before, wanted.key);
    text = `${entry}; ${emission.helper(command, after, wanted.key, emission.bracketed(command, text))}`;
  }
  return text;
}
