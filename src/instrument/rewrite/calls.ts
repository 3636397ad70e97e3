import { traitsOf } from '../../tcl/commands.js';
import { escapeWord, quote } from '../../tcl/list.js';
import type { Command, Word } from '../../tcl/tree.js';
import { contains, inside, literal } from '../../tcl/words.js';
import { callbackBodies } from './callbacks.js';
import { braced, type Edit, type Emission } from './emission.js';
import { noteLinks } from './links.js';
import { emitWords } from './operands.js';

const HOOK_OR_MARKER = /::tclrun::(?:hook::|(?:checkpoint|pause|yield|bp)\v)/;

/** Puts a command together again. One that changed or may be on the stack gets its mark. */
export function assemble(
  emission: Emission,
  command: Command,
  words: string[],
  marked: boolean,
  direct: boolean,
  afterName = '',
): string {
  const first = command.words[0]!;
  if (
    !marked &&
    !direct &&
    !emission.policy.probes?.marksAll &&
    command.words.every((word, index) => words[index] === emission.slice(word))
  )
    return emission.slice(command);
  // A computed name keeps Tcl from compiling the command in line, which would change its error trace.
  const uncompiled =
    direct && first.form === 'bare' && !first.expand && words[0] === emission.analysis.coreName(command);
  const name = `${uncompiled ? '${::tclrun::nothing}' : ''}${words[0]}${emission.mark(command, 'call')}${afterName}`;
  return emission.splice(
    command,
    command.words.map((word, index) => [word, index === 0 ? name : words[index]!]),
  );
}

/** A proc of the script's own with the same name gets the original, which is rewritten when that runs it. */
function hookCallbacks(emission: Emission, command: Command, words: string[]): void {
  const { text, analysis, target } = emission;
  const edits = (callbackBodies(text, command) ?? []).flatMap((body): Edit[] => {
    if (target && contains(body, target.offset)) emission.needs.obstacle = literal(text, command.words[0]);
    const script = emission.script(inside(body), analysis.body(body), { kept: true, statements: true, direct: false });
    return HOOK_OR_MARKER.test(script) ? [[body, braced(script)]] : [];
  });
  if (edits.length === 0) return;
  for (const [index, word] of command.words.entries()) {
    const own = edits.filter(([body]) => contains(word, body.start));
    if (own.length > 0)
      words[index] =
        `[::tclrun::UnlessRewritten ${literal(text, command.words[0])} ${emission.splice(word, own)} ${escapeWord(literal(text, word)!)}]`;
  }
}

function showsRewrittenCode(emission: Emission, command: Command): boolean {
  const { analysis, unit } = emission;
  if (command.words.length !== 3 || analysis.coreName(command) !== 'info' || analysis.argument(command, 1) !== 'level')
    return false;
  return analysis.argument(command, 2) !== '0' || (unit.kind !== 'proc' && unit.kind !== 'method');
}

/** What a name means is known only when it is called: a file or a package may have taken it by then. */
function driverOf(emission: Emission, name: Word): string {
  return `[::tclrun::DriverOf ${literal(emission.text, name)}]`;
}

/** The driver's name, or nothing at a site that has been passed too often. See hot-sites.tcl. */
function unlessHot(emission: Emission, command: Command): string {
  return `{*}[::expr {[::incr ::tclrun::passes(${emission.unit.id}_${command.start})]>$::tclrun::hotPasses?"":${driverOf(emission, command.words[0]!)}}]`;
}

function emitName(emission: Emission, command: Command, word: string): string {
  const { analysis, policy } = emission;
  if (analysis.isDriven(command)) return unlessHot(emission, command);
  // The agent's stand-in for `apply` has nothing to do for such a lambda, and costs more than a short one does.
  if (policy.hasCoroutines && !policy.probes && analysis.appliesQuietLambda(command)) return '::tclrun::apply';
  if (analysis.coreName(command) === 'yield') {
    return policy.hasCoroutines
      ? `[::expr {[::info coroutine] eq "" ? "::tclrun::Yield" : "${word}"}]`
      : '::tclrun::Yield';
  }
  const [first] = command.words;
  return literal(emission.text, first) === undefined
    ? emission.recording(command, emission.temporary(command, 'n'), word)
    : word;
}

/** Rewrites a command that is no construct. */
export function emitCall(emission: Emission, command: Command, direct: boolean): string {
  if (command.marker)
    return `::tclrun::${command.marker.name}${emission.mark(command, 'call')} ${quote(command.marker.label)}`;
  if (command.error) return emission.slice(command);
  const words = emitWords(emission, command, direct);
  const notes = noteLinks(emission, command, words);
  hookCallbacks(emission, command, words);
  const original = words[0]!;
  words[0] = emitName(emission, command, original);
  const { analysis } = emission;
  const passedOn = traitsOf(analysis.coreName(command)).commandFrom ?? Infinity;
  if (passedOn < words.length && analysis.runsBlock({ ...command, words: command.words.slice(passedOn) }, true)) {
    words[passedOn] = `{*}${driverOf(emission, command.words[passedOn]!)} ${words[passedOn]}`;
  }
  const call = assemble(
    emission,
    command,
    words,
    analysis.stops(command),
    direct,
    analysis.isDriven(command) ? ` ${original}` : '',
  );
  return showsRewrittenCode(emission, command)
    ? emission.helper(command, '::tclrun::OriginalCall', emission.bracketed(command, call))
    : notes + call;
}

/** Notes what the site calls, so that the agent can tell a proc from a C command that calls one. */
export function needCallee(emission: Emission, command: Command): void {
  if (command.marker) return;
  const name = literal(emission.text, command.words[0]);
  const temporary = emission.temporary(command, 'n');
  emission.needs.callee = name === undefined ? { temporary } : { literal: name };
  if (name === undefined) emission.need('n', temporary);
}
