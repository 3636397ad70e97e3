/** Emits a command that is no construct: a call of a proc, of a core command or of a tool's. */
import { traitsOf } from '../../tcl/commands.js';
import { escapeWord, quote } from '../../tcl/list.js';
import type { Command, Word } from '../../tcl/tree.js';
import { contains, inside, literal } from '../../tcl/words.js';
import { asCallback, callbackBodies } from './callbacks.js';
import { braced, type Edit, type Emission } from './emission.js';
import { noteLinks } from './links.js';
import { type EmittedWord, emitWords } from './operands.js';

const HOOK_OR_MARKER = /::tclrun::(?:hook::|(?:checkpoint|pause|yield|bp)\v)/;

/**
 * Puts a command together again. One that changed or may be on the stack gets its mark. With a `driver`, that word goes
 * first, and the whole command becomes its arguments.
 */
export function assemble(
  emission: Emission,
  command: Command,
  words: EmittedWord[],
  direct: boolean,
  driver?: string,
): string {
  const { analysis, policy } = emission;
  const [name, ...args] = words;
  // The body of a rebuilt frame cannot be looked up by its proc's name, so only a mark can place an error in it.
  const marksAll = policy.probes?.marksAll || emission.target !== undefined;
  const needsMark = direct || driver !== undefined || marksAll || analysis.mayStop(command);
  if (!name || (!needsMark && words.every(({ word, text }) => text === emission.slice(word))))
    return emission.slice(command);

  const mark = emission.mark(command, 'call');
  // Tcl would not have compiled this command in line, and its error trace shows that. A computed name keeps it so.
  const isPlainName = name.word.form === 'bare' && !name.word.expand && name.text === analysis.coreName(command);
  const prefix = direct && isPlainName ? '${::tclrun::nothing}' : '';
  const head = driver === undefined ? prefix + name.text + mark : `${driver}${mark} ${name.text}`;
  let emitted = emission.text.slice(command.start, name.word.start) + head;
  let at = name.word.end;
  for (const { word, text } of args) {
    emitted += emission.text.slice(at, word.start) + text;
    at = word.end;
  }
  return emitted + emission.text.slice(at, command.end);
}

/**
 * Puts hooks and markers into the bodies of a command such as `expect`. Should that name turn out to be a proc of the
 * script's own, it gets the original body, which is rewritten when the proc runs it.
 */
function hookCallbacks(emission: Emission, command: Command, words: EmittedWord[]): void {
  const { text, analysis } = emission;
  const bodies = callbackBodies(text, command);
  if (!bodies) return;
  const name = literal(text, command.words[0]);
  const edits = bodies.flatMap((body): Edit[] => {
    if (analysis.holdsTarget(body)) emission.needs.obstacle = name;
    const script = emission.script(inside(body), analysis.body(body), {
      resultUsed: true,
      place: 'body',
      direct: false,
    });
    return HOOK_OR_MARKER.test(script) ? [[body, braced(script)]] : [];
  });
  for (const emitted of words) {
    const own = edits.filter(([body]) => contains(emitted.word, body.start));
    if (own.length === 0) continue;
    const original = escapeWord(literal(text, emitted.word) ?? '');
    emitted.text = `[::tclrun::code::UnlessRewritten ${name} ${emission.splice(emitted.word, own)} ${original}]`;
  }
}

/** Whether the command is an `info level N` that may give the words of a call with rewritten code in them. */
function showsRewrittenCode({ analysis, unit }: Emission, command: Command): boolean {
  const isInfoLevel = analysis.coreName(command) === 'info' && analysis.argument(command, 1) === 'level';
  if (!isInfoLevel || command.words.length !== 3) return false;
  const asksForOwnCall = analysis.argument(command, 2) === '0' && (unit.kind === 'proc' || unit.kind === 'method');
  return !asksForOwnCall;
}

/**
 * A driver is the agent's proc that runs a core command whose script is only known at run time. It is looked up at each
 * call, as a file or a package may have given the name another meaning by then.
 */
function driverOf(emission: Emission, name: Word): string {
  return `[::tclrun::driver::DriverOf ${literal(emission.text, name)}]`;
}

/**
 * Where stops are expected no site gets hot, but the body of a home-made loop may be known to lead to none. The test
 * must be short, because a trace quotes only 150 characters of a command, and the mark has to be among them.
 */
function isHarmless(emission: Emission, command: Command): string | undefined {
  const [, , script, extra] = command.words;
  if (!emission.policy.expectsStops || emission.analysis.coreName(command) !== 'uplevel' || !script || extra)
    return undefined;
  const name = /^\$(\w{1,10})$/.exec(emission.slice(script))?.[1];
  return name && `[::info exists ${name}]&&$${name} eq $::tclrun::code::lastHarmless`;
}

/** The driver's name, or no word at all at a site that has been passed too often. See hot-sites.tcl. */
function driverUnlessHot(emission: Emission, command: Command, name: Word): string {
  const isHot = `[::incr ::tclrun::code::passes(${emission.unit.id}_${command.start})]>$::tclrun::code::hotPasses`;
  return `{*}[::expr {${isHarmless(emission, command) ?? isHot}?"":${driverOf(emission, name)}}]`;
}

/** Gives a driver to the command that `tailcall` or `coroutine` is handed, if that needs one. */
function drivePassedCommand(emission: Emission, command: Command, words: EmittedWord[]): void {
  const { commandFrom } = traitsOf(emission.analysis.coreName(command));
  const name = commandFrom === undefined ? undefined : words[commandFrom];
  if (name && emission.analysis.runsBlock({ ...command, words: command.words.slice(commandFrom) }, true))
    name.text = `{*}${driverOf(emission, name.word)} ${name.text}`;
}

function emitName(emission: Emission, command: Command, { word, text }: EmittedWord): string {
  const { analysis, policy } = emission;
  // The agent's wrapper of `apply` has nothing to do for such a lambda, and costs more than a short one does.
  if (!policy.probes && analysis.appliesQuietLambda(command)) return '::tclrun::apply';
  // Outside a coroutine, `yield` is a marker.
  if (analysis.coreName(command) === 'yield') {
    return policy.hasCoroutines
      ? `[::expr {[::info coroutine] eq "" ? "::tclrun::safepoint::Yield" : "${text}"}]`
      : '::tclrun::safepoint::Yield';
  }
  const isComputed = literal(emission.text, word) === undefined;
  return isComputed ? emission.storeWord(command, emission.temporary(command, 'n'), text) : text;
}

export function emitCall(emission: Emission, command: Command, direct: boolean): string {
  const { marker } = command;
  if (marker) return `::tclrun::${marker.name}${emission.mark(command, 'call')} ${quote(marker.label)}`;
  const words = emitWords(emission, command, direct);
  const [name] = words;
  // A command that does not parse has no words. Tcl will report it.
  if (!name) return emission.slice(command);

  const linkNotes = noteLinks(emission, command, words);
  hookCallbacks(emission, command, words);
  for (const script of emission.analysis.stoppingEventScripts(command)) {
    const emitted = words.find(({ word }) => word === script);
    if (emitted) emitted.text = asCallback(emission.text, command, emitted.text);
  }
  const driver = emission.analysis.needsDriver(command) ? driverUnlessHot(emission, command, name.word) : undefined;
  if (!driver) name.text = emitName(emission, command, name);
  drivePassedCommand(emission, command, words);
  const call = assemble(emission, command, words, direct, driver);
  return showsRewrittenCode(emission, command)
    ? emission.helper(command, '::tclrun::code::OriginalCall', emission.bracketed(command, call))
    : linkNotes + call;
}

/** Notes what the target calls, so that the agent can tell a proc from a C command that calls one. */
export function noteCallee(emission: Emission, command: Command): void {
  if (command.marker) return;
  const name = literal(emission.text, command.words[0]);
  const temporary = emission.temporary(command, 'n');
  emission.needs.callee = name === undefined ? { temporary } : { literal: name };
  if (name === undefined) emission.markLive('n', temporary);
}
