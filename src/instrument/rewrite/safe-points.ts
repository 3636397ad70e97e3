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
  temporary(owner: Command, slot: string): string;
  helper(owner: Command, name: string, ...words: string[]): string;
}

const IS_DUE = '{[::tcl::clock::milliseconds] >= $::tclrun::safepoint::due}';

/** Stands in for a counter where there is no cheap variable. It holds about once in so many times, a power of two. */
const isSampled = (times: number): string => `{!([::tcl::clock::microseconds] & ${times - 1})}`;

const CALLS_BETWEEN_POLLS = 64;
const TURNS_BETWEEN_SAMPLES = 16;

const TICK = '::tclrun::safepoint::Tick';

/** How a loop polls: by the `clock` at each turn, by a `sample` of its turns, or once in so many, a power of two. */
export type LoopPoll = 'clock' | 'sample' | number;

/** Why a statement has a poll before it: for an `action` on the outside, an `innerLoop` or a `recursion`. */
export type StatementPoll = 'action' | 'innerLoop' | 'recursion';

export const TURNS_BETWEEN_POLLS = { withCalls: 32, withoutCalls: 256 };

function poll(emission: Emission, owner: Command, condition: string, call: string): string {
  return emission.helper(owner, '::if', condition, `{${call}}`);
}

export function statementPoll(emission: Emission, statement: Command, why: StatementPoll): string {
  const mark = emission.mark(statement, 'before');
  if (why === 'action') return poll(emission, statement, IS_DUE, `::tclrun::safepoint::Poll${mark}`);
  if (why === 'recursion') return poll(emission, statement, isSampled(CALLS_BETWEEN_POLLS), TICK + mark);
  // Once a millisecond. To find the agent's variable would take thrice as long, and `incr` makes a local that is unset.
  const last = emission.temporary(statement, 't');
  const now = '[::tcl::clock::milliseconds]';
  return poll(emission, statement, `{${now} != [::incr ${last} 0]}`, `::set ${last} ${now}; ${TICK}${mark}`);
}

/** The poll at the start of a turn. With a `counter`, it also counts the turn. */
export function iterationPoll(emission: Emission, loop: Command, how: LoopPoll, counter: string | undefined): string {
  const mark = emission.mark(loop, 'iteration');
  if (how !== 'clock') {
    const turns = how === 'sample' ? TURNS_BETWEEN_SAMPLES : how;
    return poll(emission, loop, counter ? `{!([::incr ${counter}] & ${turns - 1})}` : isSampled(turns), TICK + mark);
  }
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
