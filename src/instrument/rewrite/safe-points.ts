/**
 * Emits the polls that make safe points inside procs, blocks and loops. A poll is a cheap test, and calls the agent only
 * now and then. Code that may act on the outside looks at the clock each time, because one turn may take hours. Code that
 * only computes cannot afford that, and so counts.
 */
import type { Command } from '../../tcl/tree.js';
import type { Role } from './marks.js';

/** What polls need of the rewrite that they are part of. */
interface Emission {
  readonly unit: { id: number };
  mark(command: Command, role: Role): string;
  helper(owner: Command, name: string, ...words: string[]): string;
}

const IS_DUE = '{[::tcl::clock::milliseconds] >= $::tclrun::safepoint::due}';

/** A recursion has no variable to count in, so it samples the clock: one call in 64 goes on to the agent. */
const IS_SAMPLED = '{!([::tcl::clock::microseconds] & 63)}';

const TICK = '::tclrun::safepoint::Tick';

/** How a loop polls: by the `clock` at each turn, or once in so many turns, which must be a power of two. */
export type LoopPoll = 'clock' | number;

export const TURNS_BETWEEN_POLLS = { withCalls: 32, withoutCalls: 256 };

function poll(emission: Emission, owner: Command, condition: string, call: string): string {
  return emission.helper(owner, '::if', condition, `{${call}}`);
}

export function statementPoll(emission: Emission, statement: Command, isSampled: boolean): string {
  const call = (isSampled ? TICK : '::tclrun::safepoint::Poll') + emission.mark(statement, 'before');
  return poll(emission, statement, isSampled ? IS_SAMPLED : IS_DUE, call);
}

/** The poll at the start of a turn. With a `counter`, it also counts the turn. */
export function iterationPoll(emission: Emission, loop: Command, how: LoopPoll, counter: string | undefined): string {
  const mark = emission.mark(loop, 'iteration');
  if (how !== 'clock' && counter) return poll(emission, loop, `{!([::incr ${counter}] & ${how - 1})}`, TICK + mark);
  const call = `::tclrun::safepoint::Iteration${mark} ${emission.unit.id}_${loop.start}`;
  return (counter ? `::incr ${counter}; ` : '') + poll(emission, loop, IS_DUE, call);
}

/**
 * Has the agent take a snapshot for a failure that is sure to come: before the statement that will `raise` it, or at the
 * start of the branch that ends in that statement, when the `decision` to fail has just been made.
 */
export function failurePoll(emission: Emission, statement: Command, kind: 'raise' | 'decision'): string {
  const call = `::tclrun::safepoint::Failing${emission.mark(statement, 'before')} ${kind} ${emission.unit.id}_${statement.start}`;
  return poll(emission, statement, '{$::tclrun::failure::errorsLeft > 0}', call);
}
