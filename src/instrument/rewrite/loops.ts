/** Emits loops. A continuation enters a loop anew, at the iteration that was running. */
import type { ConditionalLoop, ListLoop } from '../../tcl/constructs.js';
import type { Word } from '../../tcl/tree.js';
import { literal } from '../../tcl/words.js';
import type { ConstructBuilder } from './construct-builder.js';
import { braced, SHOWN_COUNT, valueOf } from './emission.js';
import type { EmittedWord } from './operands.js';
import { iterationPoll } from './safe-points.js';

const PLAIN_INCREMENT = /^\{\s*incr \w+(?: -?\d+)?\s*\}$/;

/** Tcl does not tell which iteration is running, so the loop gets a counter. Returns its temporary. */
function addCounter(builder: ConstructBuilder, slot: string, resumesInBody: boolean): string {
  const counter = builder.emission.temporary(builder.command, slot);
  const reset = `::set ${counter} 0`;
  if (builder.resumesInside) {
    builder.emission.markLive(slot, counter);
    // Entering the body again counts the running iteration a second time.
    builder.addIfRebuilding(resumesInBody ? `::incr ${counter} -1` : '', reset);
  } else builder.prologue += `${reset}; `;
  return counter;
}

/** What each iteration starts with: the count and the safe point. */
function iterationStart(builder: ConstructBuilder, counter: string | undefined): string {
  const { emission, command, poll } = builder;
  const count = counter ? `::incr ${counter}; ` : '';
  const start = poll === undefined ? count : `${iterationPoll(emission, command, poll, counter)}; `;
  if (!builder.resumesInside || (poll === undefined && !builder.resumesAtIteration)) return start;
  const reentry = builder.resumesAtIteration ? emission.reentry(command, 'iteration') : '';
  return `${emission.ifRebuilding(command, count + reentry, start)}; `;
}

export function emitConditionalLoop(builder: ConstructBuilder, loop: ConditionalLoop): string {
  const { emission, command, mayStopInside, resumesInside } = builder;
  const resumesInBody = builder.resumesAtIteration || builder.holdsTarget(loop.body);
  const resumesInNext = loop.kind === 'for' && builder.holdsTarget(loop.next);

  // Unless a poll goes by it, this count is only for showing, and is left out where it would cost much.
  const isNeeded = resumesInside || typeof builder.poll === 'number';
  const isCounted = isNeeded || (mayStopInside && emission.policy.countsIterations(emission.unit));
  const counter = isCounted ? addCounter(builder, SHOWN_COUNT, resumesInBody) : undefined;
  if (counter && resumesInBody) emission.needs.loops.push({ counter, lists: [] });

  if (loop.kind === 'for') {
    const init = builder.emitScript(loop.init, { isHeader: true });
    const initHasRun = resumesInside && !builder.holdsTarget(loop.init);
    builder.setScript(loop.init, initHasRun ? emission.unlessRebuilding(command, init) : init);
    builder.setScript(loop.next, builder.emitScript(loop.next, { isHeader: true }));
  }
  builder.setExpression(loop.condition, resumesInBody || resumesInNext ? 1 : undefined);
  const body = (mayStopInside ? iterationStart(builder, counter) : '') + builder.emitScript(loop.body);
  builder.setScript(loop.body, resumesInNext ? emission.unlessRebuilding(command, body) : body);

  const words = builder.words();
  const gainsByCompiling = builder.direct && mayStopInside && hasSimpleHeader(builder, loop);
  return builder.assemble(gainsByCompiling ? withInnerLoop(builder, loop, words) : words);
}

/** Whether a loop's header stands on one line, and only compares and counts. */
function hasSimpleHeader({ emission, command }: ConstructBuilder, loop: ConditionalLoop): boolean {
  const { condition, body } = loop;
  const operands = emission.analysis.expression(condition);
  const onlyCompares =
    condition.form === 'braced' &&
    operands.every((operand) => operand.kind === 'variable' && operand.index.length === 0);
  const onlyCounts = loop.kind === 'while' || PLAIN_INCREMENT.test(emission.slice(loop.next));
  return onlyCompares && onlyCounts && !emission.slice({ start: command.start, end: body.start }).includes('\n');
}

/**
 * Tcl runs the main script's loops uncompiled, which their error traces show. Doing the iterations in a compiled loop
 * inside the first iteration keeps those traces, and wins back what the safe point costs.
 */
function withInnerLoop(
  { emission, command }: ConstructBuilder,
  loop: ConditionalLoop,
  words: EmittedWord[],
): EmittedWord[] {
  const textOf = (wanted: Word): string => words.find(({ word }) => word === wanted)?.text ?? emission.slice(wanted);
  const step = loop.kind === 'for' ? `${textOf(loop.next).slice(1, -1)}; ` : '';
  // The outer loop has made the first test, so the inner one tests after each iteration.
  const test = emission.helper(command, '::if', textOf(loop.condition), '{}', 'else', '::break');
  const innerLoop = emission.helper(command, '::for', '{}', '1', braced(step + test), textOf(loop.body));
  return words.with(-1, { word: loop.body, text: braced(`${innerLoop}; ::break`) });
}

/** What `lmap` and `dict map` have collected so far cannot be read, so the body collects it a second time. */
function withAccumulator(builder: ConstructBuilder, loop: ListLoop, body: string): string {
  const { emission, command } = builder;
  const accumulator = emission.scopedTemporary(command, 'a');
  const result = emission.scopedTemporary(command, 'v');
  const reset = `::set ${accumulator} {}`;
  if (builder.resumesInside) {
    emission.markLive('a', accumulator);
    builder.addIfRebuilding('', reset);
    // The loop's own result lacks the iterations before the stop.
    builder.epilogue = `; ::set ${accumulator}`;
  } else builder.prologue += `${reset}; `;
  const key = `[::set [::lindex ${builder.value(loop.lists[0].variables)} 0]]`;
  const collect = loop.kind === 'lmap' ? `::lappend ${accumulator}` : `::dict set ${accumulator} ${key}`;
  return `${emission.storeResult(command, result, body)}; ${collect} ${valueOf(result)}; ::set ${result}`;
}

/** How many elements one iteration takes from a list, as far as the text shows. */
function widthOf(builder: ConstructBuilder, variables: Word): number {
  return literal(builder.emission.text, variables)?.trim().split(/\s+/).length ?? 1;
}

/** The lists are spilled, and a continuation loops over what the counter says is left of them. */
export function emitListLoop(builder: ConstructBuilder, loop: ListLoop): string {
  const collects = loop.kind === 'lmap' || loop.kind === 'dict map';
  if (!builder.mayStopInside) {
    builder.setScript(loop.body, builder.emitScript(loop.body, { resultUsed: collects }));
    return builder.assemble();
  }
  const counter = addCounter(builder, 'c', true);
  for (const { variables, list } of loop.lists) {
    builder.spill(list, (temporary) => {
      // As a list, a dict may repeat a key, which `dict get` drops as the loop did.
      const items = loop.kind.startsWith('dict') ? `[::dict get ${valueOf(temporary)}]` : valueOf(temporary);
      return `::tclrun::driver::Remaining ${items} ${builder.value(variables)} ${valueOf(counter)}`;
    });
  }
  builder.preserve(...loop.lists.map(({ variables }) => builder.value(variables)));
  if (builder.resumesInside) {
    const lists = loop.lists.map(({ variables, list }) => ({
      list: builder.temporaryOf(list),
      width: widthOf(builder, variables),
    }));
    builder.emission.needs.loops.push({ counter, lists });
  }
  const body = builder.emitScript(loop.body, { resultUsed: collects });
  builder.setScript(
    loop.body,
    iterationStart(builder, counter) + (collects ? withAccumulator(builder, loop, body) : body),
  );
  return builder.assemble();
}
