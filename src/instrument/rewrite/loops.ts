import type { Construct } from '../../tcl/constructs.js';
import type { Word } from '../../tcl/tree.js';
import { literal } from '../../tcl/words.js';
import type { Draft } from './construct-draft.js';
import { braced, SHOWN_COUNT, valueOf } from './emission.js';

type Of<Kind> = Extract<Construct, { kind: Kind }>;
type Each = Extract<Construct, { lists: unknown }>;

/** Counts iterations, as Tcl does not tell them. Returns the counter. */
function startCounting(draft: Draft, inBody: boolean, role = 'c'): string {
  const counter = draft.emission.temporary(draft.command, role);
  if (!draft.entered) draft.before += `::set ${counter} 0; `;
  else {
    draft.emission.need(role, counter);
    draft.whileRebuilding(inBody ? `::incr ${counter} -1` : '', `::set ${counter} 0`);
  }
  return counter;
}

/** What each iteration starts with: the count, and in a file's own loops a safe point. */
function iterationStart(draft: Draft, counter: string | undefined): string {
  const { emission, command } = draft;
  const count = counter ? `::incr ${counter}; ` : '';
  const isDue = '{[::tcl::clock::milliseconds] >= $::tclrun::due}';
  const poll = emission.helper(command, '::if', isDue, `{::tclrun::Iteration${emission.mark(command, 'iteration')}}`);
  const safePoint = emission.unit.kind === 'file' ? poll : '';
  if (draft.atIteration)
    return `${count}${emission.guard(command, emission.reentry(command, 'iteration'), safePoint)}; `;
  return safePoint ? `${count}${draft.entered ? emission.guard(command, '', safePoint) : safePoint}; ` : count;
}

export function rewriteConditionalLoop(draft: Draft, loop: Of<'while' | 'for'>): string {
  const { emission, command } = draft;
  const skippedIf = (skipped: boolean, script: string): string =>
    skipped ? emission.guard(command, '', script) : script;
  const inBody = draft.atIteration || draft.holds(loop.body);
  const inNext = loop.kind === 'for' && draft.holds(loop.next);
  // This count is only for showing, so it is left out where it would cost much.
  const isCounted = draft.live && (draft.entered || emission.policy.countsIterations(emission.unit));
  const counter = isCounted ? startCounting(draft, inBody, SHOWN_COUNT) : undefined;
  if (counter && inBody) emission.needs.loops.push({ counter, lists: [] });
  if (loop.kind === 'for') {
    draft.setScript(
      loop.init,
      skippedIf(draft.entered && !draft.holds(loop.init), draft.script(loop.init, false, true)),
    );
    draft.setScript(loop.next, draft.script(loop.next, false, true));
  }
  draft.setExpression(loop.condition, inBody || inNext ? 1 : undefined);
  draft.setScript(
    loop.body,
    skippedIf(inNext, (draft.live ? iterationStart(draft, counter) : '') + draft.script(loop.body, false)),
  );
  const words = draft.words();
  return draft.assemble(
    draft.direct && draft.live && isCounting(draft, loop) ? withInnerLoop(draft, loop, words) : words,
  );
}

/** Whether a loop's header stands on one line, and only compares and counts. */
function isCounting({ emission, command }: Draft, loop: Of<'while' | 'for'>): boolean {
  const { condition, body } = loop;
  const isPure =
    condition.form === 'braced' &&
    emission.analysis
      .expression(condition)
      .every((operand) => operand.kind === 'variable' && operand.index.length === 0);
  const counts = loop.kind === 'while' || /^\{\s*incr \w+(?: -?\d+)?\s*\}$/.test(emission.slice(loop.next));
  return isPure && counts && !emission.slice({ start: command.start, end: body.start }).includes('\n');
}

/**
 * Tcl runs the main script's loops uncompiled, which their error traces show. Doing the turns in a compiled loop
 * inside the first one keeps those traces, and wins back what the safe point costs.
 */
function withInnerLoop({ emission, command }: Draft, loop: Of<'while' | 'for'>, words: string[]): string[] {
  const [condition, next] = loop.kind === 'for' ? [words[2]!, `${words[3]!.slice(1, -1)}; `] : [words[1]!, ''];
  // The outer loop has made the first test.
  const inner = emission.helper(
    command,
    '::for',
    '{}',
    '1',
    braced(next + emission.helper(command, '::if', condition, '{}', 'else', '::break')),
    words.at(-1)!,
  );
  return words.with(-1, braced(`${inner}; ::break`));
}

/** The results of lmap and dict map so far cannot be read, so they are gathered a second time. */
function gathering(draft: Draft, loop: Each, body: string): string {
  const { emission, command } = draft;
  const gathered = emission.holder(command, 'a');
  const result = emission.holder(command, 'v');
  if (!draft.entered) draft.before += `::set ${gathered} {}; `;
  else {
    emission.need('a', gathered);
    draft.whileRebuilding('', `::set ${gathered} {}`);
    draft.after = `; ::set ${gathered}`;
  }
  const key = `[::set [::lindex ${draft.value(loop.lists[0]!.variables)} 0]]`;
  const gather = loop.kind === 'lmap' ? `::lappend ${gathered}` : `::dict set ${gathered} ${key}`;
  return `${emission.capturing(command, result, body)}; ${gather} ${valueOf(result)}; ::set ${result}`;
}

function widthOf(draft: Draft, variables: Word): number {
  return literal(draft.emission.text, variables)?.trim().split(/\s+/).length ?? 1;
}

export function rewriteEach(draft: Draft, loop: Each): void {
  const maps = loop.kind === 'lmap' || loop.kind === 'dict map';
  if (!draft.live) return draft.setScript(loop.body, draft.script(loop.body, maps));
  const counter = startCounting(draft, true);
  for (const { variables, list } of loop.lists) {
    const items = (temporary: string): string =>
      loop.kind.startsWith('dict') ? `[::dict get ${valueOf(temporary)}]` : valueOf(temporary);
    draft.keep(
      list,
      (temporary) => `::tclrun::Remaining ${items(temporary)} ${draft.value(variables)} ${valueOf(counter)}`,
    );
  }
  draft.hold(...loop.lists.map(({ variables }) => draft.value(variables)));
  const lists = loop.lists.map(({ variables, list }) => ({
    list: draft.temporaryOf(list),
    width: widthOf(draft, variables),
  }));
  if (draft.entered) draft.emission.needs.loops.push({ counter, lists });
  const body = draft.script(loop.body, maps);
  draft.setScript(loop.body, iterationStart(draft, counter) + (maps ? gathering(draft, loop, body) : body));
}
