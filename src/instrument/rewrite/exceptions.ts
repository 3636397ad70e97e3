/** Emits `catch` and `try`. */
import type { ConstructOf, TryHandler } from '../../tcl/constructs.js';
import type { Word } from '../../tcl/tree.js';
import { literal } from '../../tcl/words.js';
import type { ConstructBuilder } from './construct-builder.js';
import { braced, type Edit, valueOf } from './emission.js';
import { hasMarks } from './marks.js';

/** The script sees the options that it catches, so the trace in them is turned back into the original's. */
export function emitCatch(builder: ConstructBuilder, { body, optionsVariable }: ConstructOf<'catch'>): string {
  const { emission, command } = builder;
  const script = builder.emitScript(body, { resultUsed: true });
  builder.setScript(body, script);
  const call = builder.assemble();
  // In a block, even a core command's error has the steps of the agent's driver.
  if (!optionsVariable || (!hasMarks(script) && emission.unit.kind !== 'block')) return call;
  // A computed name can only be read again if it was spilled.
  const isNameKnown = optionsVariable.substitutions.length === 0 || emission.analysis.mayStop(command);
  if (!isNameKnown) return call;
  return emission.helper(
    command,
    '::tclrun::code::Caught',
    emission.bracketed(command, call),
    builder.value(optionsVariable),
  );
}

/**
 * The outcome that a `try` will pass on when its `finally` ends. Tcl does not show it to that clause, so the body and
 * the handlers leave it in temporaries, and a continuation raises it again from there.
 */
class PendingOutcome {
  /** The command that ends a script with this outcome. */
  readonly raise: string;
  private readonly result: string;
  private readonly options: string;
  private readonly handlerOptions: string;

  constructor(private readonly builder: ConstructBuilder) {
    const { emission, command } = builder;
    this.result = emission.scopedTemporary(command, 'v');
    this.options = emission.scopedTemporary(command, 'p');
    this.handlerOptions = emission.scopedTemporary(command, 'q');
    this.raise = emission.helper(command, '::return', '-options', valueOf(this.options), valueOf(this.result));
  }

  aroundBody(script: string): string {
    return `${this.caught(script, this.options)}; ${this.raise}`;
  }

  aroundHandler(script: string): string {
    const replaceOptions = `::tclrun::driver::Supersede ${this.options} ${valueOf(this.handlerOptions)}`;
    return `${this.caught(script, this.handlerOptions)}; ${replaceOptions}; ${this.raise}`;
  }

  markLive(): void {
    this.builder.emission.markLive('v', this.result);
    this.builder.emission.markLive('p', this.options);
  }

  private caught(script: string, options: string): string {
    return this.builder.emission.helper(this.builder.command, '::catch', braced(script), this.result, options);
  }
}

function optionsVariableOf(builder: ConstructBuilder, { variables }: TryHandler): string | undefined {
  return literal(builder.emission.text, variables)?.trim().split(/\s+/)[1];
}

/** A script whose outcome leads to this handler. No earlier handler takes it, or it would have taken the real one. */
function jumpToHandler(builder: ConstructBuilder, handler: TryHandler): string {
  const { kind } = handler;
  const pattern = builder.value(handler.pattern);
  const options = optionsVariableOf(builder, handler);
  // An error in the handler shows the one that it was handling, so that one is raised where it is still known.
  const raiseOriginal = options ? `::tclrun::driver::RaiseAgain ${braced(options)} ${kind} ${pattern}; ` : '';
  const outcome = kind === 'on' ? `-code ${pattern} -errorcode TCLRUN` : `-code error -errorcode ${pattern}`;
  return `${raiseOriginal}::return -level 0 ${outcome}`;
}

/**
 * A continuation must reach `finally` without running a handler again. So the body and the handlers become an inner
 * `try`, which it skips as a whole.
 */
function resumeInFinally(builder: ConstructBuilder, clause: Word, pending: PendingOutcome): string {
  const { emission, command } = builder;
  const words = builder.words();
  if (/\btailcall\b/.test(emission.slice({ start: command.start, end: clause.start })))
    emission.needs.obstacle = 'a tailcall that may wait for `finally`';
  pending.markLive();
  const [keyword, script] = words.splice(-2);
  const edits = words.map(({ word, text }, index): Edit => [
    word,
    index === 0 ? emission.helper(command, '::try') : text,
  ]);
  const innerTry = emission.splice({ start: command.start, end: (keyword?.word ?? clause).start }, edits);
  const body = emission.ifRebuilding(command, pending.raise, innerTry);
  return `::try${emission.mark(command, 'call')} ${braced(body)} finally ${script?.text}`;
}

function unlessDeferred({ emission, command }: ConstructBuilder, script: string): string {
  if (!emission.policy.defersFinally) return script;
  return emission.helper(command, '::if', '{!$::tclrun::live::defersFinally}', braced(script));
}

export function emitTry(builder: ConstructBuilder, statement: ConstructOf<'try'>, resultUsed: boolean): string {
  const { emission, command } = builder;
  const { handlers, finally: clause } = statement;
  const pending = clause && emission.analysis.bodyMayStop(clause) ? new PendingOutcome(builder) : undefined;

  const script = builder.emitScript(statement.body, { resultUsed: true });
  const body = pending?.aroundBody(script) ?? script;
  const running = handlers.find((handler) => builder.holdsTarget(handler.body));
  builder.setScript(
    statement.body,
    running ? emission.ifRebuilding(command, jumpToHandler(builder, running), body) : body,
  );
  if (running) builder.preserve(builder.value(running.variables));

  for (const handler of handlers) {
    if (!handler.body) continue;
    const options = optionsVariableOf(builder, handler);
    const restoreTrace = options && hasMarks(script) ? `::tclrun::code::TidyOptions ${braced(options)}; ` : '';
    const handling =
      restoreTrace + builder.emitScript(handler.body, { resultUsed: resultUsed || clause !== undefined });
    builder.setScript(handler.body, pending?.aroundHandler(handling) ?? handling);
  }

  if (clause) builder.setScript(clause, unlessDeferred(builder, builder.emitScript(clause)));
  return clause && pending && builder.holdsTarget(clause)
    ? resumeInFinally(builder, clause, pending)
    : builder.assemble();
}
