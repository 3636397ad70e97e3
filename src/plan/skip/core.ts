import { commandsWhere, isControlStructure, type Traits } from '../../tcl/commands.js';
import { Parser, TclSyntaxError } from '../../tcl/parse.js';
import type { Frame } from './access.js';
import { callAny, callCommand, callOpaque, UNKNOWN } from './calls.js';
import { asList } from './procs.js';
import { SCOPES } from './scopes.js';
import type { Argument, Walk } from './walk.js';

export type Handler = (walk: Walk, frame: Frame, args: Argument[], construct: () => boolean) => void;

const pure: Handler = (walk, _, args) => walk.data(args);
const outside: Handler = (walk) => void (walk.effects.pure = false);
const control: Handler = (walk, _, __, construct) => void (construct() || walk.anything());
const each = (names: string, handler: Handler): [string, Handler][] =>
  names.split(/\s+/).map((name) => [name, handler]);

function assign(walk: Walk, frame: Frame, { name, value }: Argument): void {
  if (value === undefined) walk.write(frame, name);
  else walk.assign(frame, name);
}

const updates: Handler = (walk, frame, args) => {
  if (args[0]) walk.update(frame, args[0].name);
  walk.data(args);
};

const reads: Handler = (walk, frame, args) => walk.read(frame, args[0]?.name);

/** Sets the variables that are named from an argument on, or leaves them as they were. */
const fills =
  (first: number, isPure: boolean, count = Infinity): Handler =>
  (walk, frame, args) => {
    walk.effects.pure &&= isPure;
    if (args.slice(0, first).some(({ expand }) => expand)) walk.write(frame, undefined);
    for (const { name } of args.slice(first, first + count)) walk.write(frame, name);
  };

/** A subcommand that is not listed has an outside effect. Like Tcl, it takes a unique prefix. */
function ensemble(entries: [string, Handler][], computed: Handler = outside): Handler {
  const table = new Map(entries);
  return (walk, frame, [first, ...args], construct) => {
    const name = first?.value;
    if (name === undefined) return computed(walk, frame, args, construct);
    const [only, second] = table.has(name) ? [name] : [...table.keys()].filter((key) => key.startsWith(name));
    (only !== undefined && second === undefined ? table.get(only)! : outside)(walk, frame, args, construct);
  };
}

const unknowable: Handler = (walk) => walk.anything();

const matches =
  (operands: number): Handler =>
  (walk, frame, args, construct) => {
    let index = 0;
    for (let option; (option = args[index]?.value)?.startsWith('-');) {
      if (option === '-command') walk.anything();
      index += option === '-start' ? 2 : 1;
      if (option === '--') break;
    }
    walk.data(args.slice(index + 1));
    fills(index + operands, true)(walk, frame, args, construct);
  };

const subst: Handler = (walk, frame, args) => {
  const text = args.at(-1)?.value;
  if (text === undefined) return void (walk.effects.evaluatesValue = true);
  const parser = new Parser(text);
  try {
    while (parser.at < text.length) {
      const character = text[parser.at];
      if (character !== '$' && character !== '[') parser.at += character === '\\' ? 2 : 1;
      else walk.maybe(() => walk.operands(frame, text, [parser.substitution() ?? []].flat()));
    }
  } catch (error) {
    if (!(error instanceof TclSyntaxError)) throw error;
    walk.effects.pure = false;
  }
  walk.effects.hasCode ||= text.includes('\\') || args.length > 1;
};

const sorts: Handler = (walk, frame, args) => {
  const index = args.findIndex(({ value }) => value?.startsWith('-c') && '-command'.startsWith(value));
  // Options that are computed could name a command too.
  if (args.slice(0, -1).some(({ expand }) => expand)) walk.effects.pure = false;
  if (index >= 0)
    callCommand(walk, frame, [{ ...UNKNOWN, value: asList(args[index + 1]?.value)?.[0], expand: false }, UNKNOWN]);
};

const setArray: Handler = (walk, frame, [array, list]) => {
  const items = array?.value === undefined ? undefined : asList(list?.value);
  if (!items?.length) walk.write(frame, array?.name);
  for (const [index, key] of items?.entries() ?? []) if (index % 2 === 0) walk.assign(frame, `${array!.value}(${key})`);
  walk.data(list ? [list] : []);
};

const unset: Handler = (walk, frame, args) => {
  for (const argument of args.filter(({ value }) => value !== '-nocomplain' && value !== '--')) {
    if (args[0]!.value !== '-nocomplain') walk.read(frame, argument.name);
    assign(walk, frame, argument);
  }
};

const seesCommands: Handler = (walk) => void (walk.effects.pure &&= walk.world.procs.lost.size === 0);
const seesFolder: Handler = (walk) => void (walk.effects.pure &&= walk.world.inFolder);

const where = (test: (traits: Traits) => boolean, handler: Handler): [string, Handler][] =>
  commandsWhere(test).map((name) => [name, handler]);

/** What Tcl's own commands do. Any other is taken to have an outside effect. A later entry replaces an earlier one. */
export const CORE = new Map<string, Handler>([
  ...where(({ effect }) => effect === 'none', pure),
  ...where(({ effect }) => effect === 'outside', outside),
  ...where(({ effect }) => effect === 'updates', updates),
  ...where(
    ({ effect }) => effect === 'callback',
    (walk, frame, args) => callOpaque(walk, frame, args),
  ),
  ...where(isControlStructure, control),
  ...each('break continue', (walk, frame) => void (walk.effects.breaks ||= !frame.links)),
  ...each('vwait update', (walk, frame, args) => (callAny(walk, frame), callOpaque(walk, frame, args, true))),
  ...SCOPES,
  [
    'set',
    (walk, frame, args) => {
      if (args.length === 1) walk.read(frame, args[0]!.name);
      if (args.length > 1 || args[0]?.expand) assign(walk, frame, args[0]!);
      walk.data(args);
    },
  ],
  ['unset', unset],
  [
    'lassign',
    (walk, frame, args) => (walk.data(args), args.slice(1).forEach((argument) => assign(walk, frame, argument))),
  ],
  [
    'catch',
    (walk, frame, args, construct) => (
      control(walk, frame, args, construct),
      args.slice(1).forEach((argument) => assign(walk, frame, argument))
    ),
  ],
  ['expr', (walk, frame, args) => walk.expression(frame, args)],
  [
    'return',
    (walk, frame, args) => {
      walk.effects.returns ||= !frame.links || args.some(({ value }) => value === '-level' || value === 'return');
      walk.data(args);
    },
  ],
  [
    'tailcall',
    (walk, frame, args) =>
      callCommand(
        walk,
        frame.caller
          ? { ...frame.caller, namespace: frame.caller.links ? frame.namespace : frame.caller.namespace }
          : frame,
        args,
      ),
  ],
  ['subst', subst],
  ['lsort', sorts],
  ['regexp', matches(2)],
  ['regsub', matches(3)],
  ['scan', fills(2, true)],
  ['gets', fills(1, false)],
  ['pwd', seesFolder],
  ['cd', (walk) => void ((walk.effects.pure = false), (walk.effects.changesFolder = true))],
  [
    'string',
    (walk, frame, args) => {
      const index = args[0]?.value === 'is' ? args.findIndex(({ value }) => value?.startsWith('-f')) : -1;
      if (index > 0 && index < args.length - 2) walk.write(frame, args[index + 1]!.name);
      walk.data(args);
    },
  ],
  ['binary', ensemble([...each('format encode decode', pure), ['scan', fills(2, true)]])],
  [
    'chan',
    ensemble([
      ['gets', fills(1, false)],
      ['event', (walk, frame, args) => callOpaque(walk, frame, args)],
    ]),
  ],
  ['encoding', ensemble(each('convertto convertfrom names', pure))],
  [
    'file',
    ensemble([
      ...each('join dirname tail rootname extension split nativename pathtype separator', pure),
      ...each('stat lstat', fills(1, false)),
      ['normalize', seesFolder],
      ['tempfile', fills(0, false, 1)],
    ]),
  ],
  [
    'array',
    ensemble(
      [
        ...each('exists get names size', reads),
        ['set', setArray],
        [
          'unset',
          (walk, frame, args) => (args.length === 1 ? assign(walk, frame, args[0]!) : walk.write(frame, args[0]?.name)),
        ],
        ['for', unknowable],
      ],
      unknowable,
    ),
  ],
  [
    'dict',
    ensemble(
      [
        ...each('create exists get getdef getwithdefault keys merge remove replace size values', pure),
        ...each('append incr lappend set unset', updates),
        ...each('for map update with', control),
        ['filter', (walk, _, args) => void (/^[kv]/.test(args[1]?.value ?? '') || walk.anything())],
      ],
      unknowable,
    ),
  ],
  [
    'info',
    ensemble([
      ...each('tclversion patchlevel nameofexecutable library sharedlibextension complete', pure),
      ...each('commands procs args body', seesCommands),
      ...each('vars globals', (walk, frame) => walk.read(frame, undefined)),
      ['exists', reads],
      ['script', (walk, _, args) => void (walk.effects.pure &&= args.length === 0)],
      ['default', fills(2, false)],
    ]),
  ],
  [
    'package',
    ensemble([
      ...each('vcompare vsatisfies', pure),
      ...each('require provide present ifneeded', (walk) => void (walk.effects.declares = true)),
    ]),
  ],
]);
