import type { Construct, TryHandler } from '../../tcl/constructs.js';
import type { Word } from '../../tcl/tree.js';
import { literal } from '../../tcl/words.js';
import type { Draft } from './construct-draft.js';
import { braced, valueOf } from './emission.js';

/** The script sees caught options, so the trace in them is turned back into the original's. */
export function rewriteCatch(draft: Draft, { body, optionsVariable }: Extract<Construct, { kind: 'catch' }>): string {
  const { emission, command } = draft;
  const script = draft.script(body, true);
  draft.setScript(body, script);
  const call = draft.assemble();
  if (!optionsVariable || !script.includes('\v')) return call;
  const name =
    emission.analysis.stops(command) || optionsVariable.substitutions.length === 0
      ? draft.value(optionsVariable)
      : undefined;
  return name ? emission.helper(command, '::tclrun::Caught', emission.bracketed(command, call), name) : call;
}

function optionsName(draft: Draft, variables: Word): string | undefined {
  return literal(draft.emission.text, variables)?.trim().split(/\s+/)[1];
}

/** An outcome that leads to this handler. No earlier handler takes it, or it would have taken the real one. */
function outcomeFor(draft: Draft, { kind, pattern, variables }: TryHandler): string {
  const value = draft.value(pattern);
  const options = optionsName(draft, variables);
  // An error in the handler shows the one that it was handling.
  const same = options ? `::tclrun::RaiseAgain ${braced(options)} ${kind} ${value}; ` : '';
  return `${same}::return -level 0 ${kind === 'on' ? `-code ${value} -errorcode TCLRUN` : `-code error -errorcode ${value}`}`;
}

export function rewriteTry(draft: Draft, statement: Extract<Construct, { kind: 'try' }>, kept: boolean): string {
  const { emission, command } = draft;
  const stopsInFinally = statement.finally !== undefined && emission.analysis.bodyStops(statement.finally);
  const [result, options] = stopsInFinally ? [emission.holder(command, 'v'), emission.holder(command, 'p')] : ['', ''];
  const rethrow = emission.helper(command, '::return', '-options', valueOf(options), valueOf(result));
  // What `finally` will pass on when it ends cannot be read from inside it.
  const noted = (script: string): string =>
    stopsInFinally ? `${emission.helper(command, '::catch', braced(script), result, options)}; ${rethrow}` : script;
  const later = stopsInFinally ? emission.holder(command, 'q') : '';
  const notedInHandler = (script: string): string =>
    stopsInFinally
      ? `${emission.helper(command, '::catch', braced(script), result, later)}; ::tclrun::Supersede ${options} ${valueOf(later)}; ${rethrow}`
      : script;

  const running = statement.handlers.find((handler) => draft.holds(handler.body));
  const body = draft.script(statement.body, true);
  draft.setScript(
    statement.body,
    running ? emission.guard(command, outcomeFor(draft, running), noted(body)) : noted(body),
  );
  if (running) draft.hold(draft.value(running.variables));
  for (const handler of statement.handlers) {
    if (!handler.body) continue;
    const seen = optionsName(draft, handler.variables);
    const tidy = seen && body.includes('\v') ? `::tclrun::TidyOptions ${braced(seen)}; ` : '';
    draft.setScript(
      handler.body,
      notedInHandler(tidy + draft.script(handler.body, kept || statement.finally !== undefined)),
    );
  }
  if (statement.finally) draft.setScript(statement.finally, draft.script(statement.finally, false));
  const words = draft.words();
  if (!draft.holds(statement.finally)) return draft.assemble(words);

  if (/\btailcall\b/.test(emission.slice({ start: command.start, end: statement.finally!.start })))
    emission.needs.obstacle = 'a tailcall that may wait for `finally`';
  emission.need('v', result);
  emission.need('p', options);
  const attempt = command.words
    .slice(0, -2)
    .map(
      (word, index) => [word, index === 0 ? emission.helper(command, '::try') : words[index]!] as [typeof word, string],
    );
  const attempted = emission.splice({ start: command.start, end: command.words.at(-2)!.start }, attempt);
  return `::try${emission.mark(command, 'call')} ${braced(emission.guard(command, rethrow, attempted))} finally ${words.at(-1)}`;
}
