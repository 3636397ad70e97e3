import type { Construct } from '../../tcl/constructs.js';
import type { Command } from '../../tcl/tree.js';
import { literal } from '../../tcl/words.js';
import { Draft } from './construct-draft.js';
import { type Emission, type ScriptUse, valueOf } from './emission.js';
import { rewriteCatch, rewriteTry } from './exceptions.js';
import { rewriteConditionalLoop, rewriteEach } from './loops.js';

function rewriteIf(draft: Draft, { arms }: Extract<Construct, { kind: 'if' }>, kept: boolean): void {
  const taken = draft.entered ? arms.findIndex((arm) => draft.holds(arm.condition) || draft.holds(arm.body)) : -1;
  for (const [index, { condition, body }] of arms.entries()) {
    if (condition) draft.setExpression(condition, index < taken ? 0 : draft.holds(body) ? 1 : undefined);
    draft.setScript(body, draft.script(body, kept));
  }
}

/** The recorded subject leads to the same arm again. */
function rewriteSwitch(draft: Draft, { options, bodies }: Extract<Construct, { kind: 'switch' }>, kept: boolean): void {
  const variables = options.filter((_, index) => /^-[mi]/.test(literal(draft.emission.text, options[index - 1]) ?? ''));
  if (variables.length > 0) draft.hold(...variables.map((variable) => `[::list ${draft.value(variable)}]`));
  for (const body of bodies) {
    const script = draft.script(body, kept);
    draft.setScript(
      body,
      draft.entered && !draft.holds(body) ? draft.emission.guard(draft.command, '::tclrun::Astray', script) : script,
    );
  }
}

/** The keys that are written back are those that the dict had on the way in. */
function rewriteDictScope(
  draft: Draft,
  { kind, variable, rest, body }: Extract<Construct, { rest: unknown }>,
  kept: boolean,
): void {
  const { emission, command } = draft;
  const script = draft.script(body, kept);
  if (!draft.live) return draft.setScript(body, script);
  const opened = emission.holder(command, 'd');
  const note = `::set ${opened} [::set ${draft.value(variable)}]; ::list`;
  draft.setScript(body, `${draft.entered ? emission.guard(command, '', note) : note}; ${script}`);
  if (!draft.entered) return;
  emission.need('d', opened);
  const values = rest.map((word) => draft.value(word));
  const variables =
    kind === 'dict with'
      ? `[::dict keys [::dict get ${valueOf(opened)} ${values.join(' ')}]]`
      : `[::dict values [::list ${values.join(' ')}]]`;
  draft.hold(`[::list ${draft.value(variable)}]`, variables);
  draft.whileRebuilding(`::set ${draft.value(variable)} ${valueOf(opened)}`);
}

function rewrite(draft: Draft, construct: Construct, kept: boolean): string {
  switch (construct.kind) {
    case 'catch':
      return rewriteCatch(draft, construct);
    case 'try':
      return rewriteTry(draft, construct, kept);
    case 'expr':
      draft.setExpression(construct.expression);
      break;
    case 'if':
      rewriteIf(draft, construct, kept);
      break;
    case 'switch':
      rewriteSwitch(draft, construct, kept);
      break;
    case 'while':
    case 'for':
      return rewriteConditionalLoop(draft, construct);
    case 'dict with':
    case 'dict update':
      rewriteDictScope(draft, construct, kept);
      break;
    default:
      rewriteEach(draft, construct);
  }
  return draft.assemble();
}

export function emitConstruct(
  emission: Emission,
  command: Command,
  construct: Construct,
  { kept, direct }: ScriptUse,
): string {
  const draft = new Draft(emission, command, construct, direct);
  const call = rewrite(draft, construct, kept);
  return draft.before + call + draft.after;
}
