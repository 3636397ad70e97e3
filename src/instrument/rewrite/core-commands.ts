import { parseScript } from '../../tcl/parse.js';
import type { Span } from '../../tcl/tree.js';
import { commandTail, inside, literal } from '../../tcl/words.js';

/**
 * Commands that run none of the script's procs, so no stop can lie under them. Those that wait (exec,
 * after, vwait, update) are left out, so that a loop around one gets safe points.
 */
export const QUIET_COMMANDS: ReadonlySet<string> = new Set(
  `append array binary break catch cd chan clock close concat continue dict encoding eof error exit expr fblocked
   fconfigure fcopy file fileevent flush for foreach format gets glob global if incr info interp join lappend lassign
   lindex linsert list llength lmap load lrange lrepeat lreplace lreverse lsearch lset lsort namespace open package pid
   puts pwd read regexp regsub rename return scan seek self set socket split string subst switch tailcall tell throw
   trace try unset upvar variable while zlib`.split(/\s+/),
);

/** Core commands that the rewriter treats in a way of their own, besides constructs. */
const SPECIAL_COMMANDS: ReadonlySet<string> = new Set([
  'apply',
  'coroutine',
  'eval',
  'next',
  'nextto',
  'time',
  'uplevel',
  'yield',
]);

export const PURE_FUNCTIONS: ReadonlySet<string> = new Set(
  `abs acos asin atan atan2 bool ceil cos cosh double entier exp floor fmod hypot int isqrt log log10 max min pow round
   sin sinh sqrt tan tanh wide`.split(/\s+/),
);

/** Of the core ensembles that scripts like to extend. */
const SUBCOMMANDS = new Map([
  ['array', 'anymore donesearch exists get names nextelement set size startsearch statistics unset'],
  [
    'dict',
    'append create exists filter for get incr info keys lappend map merge remove replace set size unset update values with',
  ],
  [
    'string',
    'bytelength cat compare equal first index is last length map match range repeat replace reverse tolower totitle toupper trim trimleft trimright wordend wordstart',
  ],
]);

export function isAddedSubcommand(ensemble: string, subcommand: string | undefined): boolean {
  const known = SUBCOMMANDS.get(ensemble);
  return known !== undefined && subcommand !== undefined && !` ${known}`.includes(` ${subcommand}`);
}

const DEFINITION = /\b(?:proc|rename[ \t]+\S+|interp[ \t]+alias[ \t]+(?:\{\}|""))[ \t]+(?:[\w:]*::)?([a-z]+)[ \t\n]/g;

export function isCoreName(name: string): boolean {
  return QUIET_COMMANDS.has(name) || SPECIAL_COMMANDS.has(name);
}

/** Whether a core command runs code that is written among its words, or moves between frames. */
export function isStructural(name: string): boolean {
  return (
    SPECIAL_COMMANDS.has(name) ||
    /^(?:catch|dict|expr|for|foreach|if|lmap|namespace|switch|try|upvar|while)$/.test(name)
  );
}

export function qualify(namespace: string, name: string): string {
  return name.startsWith('::') ? name : `${namespace.replace(/:+$/, '')}::${name}`;
}

function definedIn(text: string, span: Span, namespace: string): string[] {
  return parseScript(text, span).flatMap((command) => {
    const [name, first, second = '', third] = command.words
      .slice(0, 4)
      .map((word, index) => (index < 3 ? literal(text, word) : word.form));
    if (name === 'namespace' && first === 'eval' && third === 'braced')
      return definedIn(text, inside(command.words[3]!), qualify(namespace, second));
    return name === 'proc' && first
      ? qualify(namespace, first)
      : name === 'rename' && second
        ? qualify(namespace, second)
        : [];
  });
}

/** The core names that a text may define anew, as `Policy.shadowed` holds them. */
export function shadowedIn(text: string): string[] {
  const names = Array.from(text.matchAll(DEFINITION), (match) => match[1]!).filter(isCoreName);
  if (!names.some(isStructural)) return names;
  return [
    ...names,
    ...definedIn(text, { start: 0, end: text.length }, '').filter((name) => isCoreName(commandTail(name))),
  ];
}
