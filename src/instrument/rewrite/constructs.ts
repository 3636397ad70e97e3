/** Picks the emitter of a construct, and holds those of the branching ones. Each emitter returns the new command. */
import type { Construct, ConstructOf } from '../../tcl/constructs.js';
import type { Command } from '../../tcl/tree.js';
import { literal } from '../../tcl/words.js';
import { ConstructBuilder } from './construct-builder.js';
import { type Emission, type ScriptContext, valueOf } from './emission.js';
import { emitCatch, emitTry } from './exceptions.js';
import { emitConditionalLoop, emitListLoop } from './loops.js';

/** The options of `switch` that name a variable: -matchvar and -indexvar. */
const VARIABLE_OPTION = /^-[mi]/;

/** A continuation forces the conditions, so that it takes the same arm whatever they would give now. */
function emitIf(builder: ConstructBuilder, { arms }: ConstructOf<'if'>, resultUsed: boolean): string {
  const targetArm = builder.resumesInside
    ? arms.findIndex(({ condition, body }) => builder.holdsTarget(condition) || builder.holdsTarget(body))
    : -1;
  for (const [index, { condition, body }] of arms.entries()) {
    const outcome = builder.holdsTarget(body) ? 1 : undefined;
    if (condition) builder.setExpression(condition, index < targetArm ? 0 : outcome);
    builder.setScript(body, builder.emitScript(body, { resultUsed }));
  }
  return builder.assemble();
}

/** The spilled subject leads to the same arm again. Should it lead to another, the resume fails and says so. */
function emitSwitch(
  builder: ConstructBuilder,
  { options, bodies }: ConstructOf<'switch'>,
  resultUsed: boolean,
): string {
  const { emission, command } = builder;
  const variables = options.filter((_, index) =>
    VARIABLE_OPTION.test(literal(emission.text, options[index - 1]) ?? ''),
  );
  if (variables.length > 0) builder.preserve(...variables.map((variable) => `[::list ${builder.value(variable)}]`));
  for (const body of bodies) {
    const script = builder.emitScript(body, { resultUsed });
    const isWrongArm = builder.resumesInside && !builder.holdsTarget(body);
    builder.setScript(body, isWrongArm ? emission.ifRebuilding(command, '::tclrun::driver::Astray', script) : script);
  }
  return builder.assemble();
}

/**
 * `dict with` and `dict update` write back the keys that the dict had on the way in, and the body may have changed the
 * variable since. So that value is kept, and a continuation enters with it.
 */
function emitDictScope(
  builder: ConstructBuilder,
  { kind, variable, rest, body }: ConstructOf<'dict with' | 'dict update'>,
  resultUsed: boolean,
): string {
  const { emission, command } = builder;
  const script = builder.emitScript(body, { resultUsed });
  if (!builder.mayStopInside) {
    builder.setScript(body, script);
    return builder.assemble();
  }
  const original = emission.scopedTemporary(command, 'd');
  // The `list` gives an empty body its empty result.
  const keepOriginal = `::set ${original} [::set ${builder.value(variable)}]; ::list`;
  const start = builder.resumesInside ? emission.unlessRebuilding(command, keepOriginal) : keepOriginal;
  builder.setScript(body, `${start}; ${script}`);
  if (builder.resumesInside) {
    emission.markLive('d', original);
    const values = rest.map((word) => builder.value(word)).join(' ');
    const assigned =
      kind === 'dict with'
        ? `[::dict keys [::dict get ${valueOf(original)} ${values}]]`
        : `[::dict values [::list ${values}]]`;
    builder.preserve(`[::list ${builder.value(variable)}]`, assigned);
    builder.addIfRebuilding(`::set ${builder.value(variable)} ${valueOf(original)}`);
  }
  return builder.assemble();
}

function emitByKind(builder: ConstructBuilder, construct: Construct, resultUsed: boolean): string {
  switch (construct.kind) {
    case 'if':
      return emitIf(builder, construct, resultUsed);
    case 'switch':
      return emitSwitch(builder, construct, resultUsed);
    case 'while':
    case 'for':
      return emitConditionalLoop(builder, construct);
    case 'foreach':
    case 'lmap':
    case 'dict for':
    case 'dict map':
      return emitListLoop(builder, construct);
    case 'dict with':
    case 'dict update':
      return emitDictScope(builder, construct, resultUsed);
    case 'catch':
      return emitCatch(builder, construct);
    case 'try':
      return emitTry(builder, construct, resultUsed);
    case 'expr':
      builder.setExpression(construct.expression);
      return builder.assemble();
  }
}

export function emitConstruct(
  emission: Emission,
  command: Command,
  construct: Construct,
  context: ScriptContext,
): string {
  const builder = new ConstructBuilder(emission, command, construct, context.direct);
  const emitted = emitByKind(builder, construct, context.resultUsed);
  return builder.prologue + emitted + builder.epilogue;
}
