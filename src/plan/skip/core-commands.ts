/** The effects of Tcl's own commands. Those that the table of commands describes fully need no handler here. */
import { commandsWhere, isControlStructure, type Traits } from '../../tcl/commands.js';
import { Parser, TclSyntaxError } from '../../tcl/parse.js';
import type { Frame } from './effect-recorder.js';
import { callAny, callOpaque } from './calls.js';
import { asList } from './procs.js';
import { SCOPE_HANDLERS } from './scopes.js';
import { type Argument, type Handler, UNKNOWN, type Walker } from './walker.js';

const pure: Handler = (walk, _, args) => walk.data(args);

const outside: Handler = (walk) => {
  walk.effects.pure = false;
};

const control: Handler = (walk, _frame, _args, walkConstruct) => {
  if (!walkConstruct()) walk.anything();
};

const each = (names: string, handler: Handler): [string, Handler][] =>
  names.split(/\s+/).map((name) => [name, handler]);

/** A name with a computed index sets only some element, so the rest of the array keeps its old values. */
function assign(walk: Walker, frame: Frame, { name, value }: Argument): void {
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
    const handler = only !== undefined && second === undefined ? table.get(only) : undefined;
    (handler ?? outside)(walk, frame, args, construct);
  };
}

const unknowable: Handler = (walk) => walk.anything();

/** `regexp` and `regsub` take options, then so many operands, and then the names of variables. */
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
  if (text === undefined) {
    walk.effects.evaluatesValue = true;
    return;
  }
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
    walk.call(frame, [{ ...UNKNOWN, value: asList(args[index + 1]?.value)?.[0], expand: false }, UNKNOWN]);
};

const setArray: Handler = (walk, frame, [array, list]) => {
  const items = array?.value === undefined ? undefined : asList(list?.value);
  if (!items?.length) walk.write(frame, array?.name);
  for (const [index, key] of items?.entries() ?? []) if (index % 2 === 0) walk.assign(frame, `${array?.value}(${key})`);
  walk.data(list ? [list] : []);
};

const unset: Handler = (walk, frame, args) => {
  for (const argument of args.filter(({ value }) => value !== '-nocomplain' && value !== '--')) {
    if (args[0]?.value !== '-nocomplain') walk.read(frame, argument.name);
    assign(walk, frame, argument);
  }
};

/** The answer is right only if no definition of a command was skipped. */
const seesCommands: Handler = (walk) => {
  walk.effects.pure &&= walk.state.procs.lost.size === 0;
};

const seesFolder: Handler = (walk) => {
  walk.effects.pure &&= walk.state.inFolder;
};

const changesFolder: Handler = (walk) => {
  walk.effects.pure = false;
  walk.effects.changesFolder = true;
};

const declares: Handler = (walk) => {
  walk.effects.declares = true;
};

/** Inside a proc, this can only end one of the proc's own loops. */
const endsIteration: Handler = (walk, frame) => {
  walk.effects.breaks ||= !frame.links;
};

const returns: Handler = (walk, frame, args) => {
  const endsCaller = args.some(({ value }) => value === '-level' || value === 'return');
  walk.effects.returns ||= !frame.links || endsCaller;
  walk.data(args);
};

const runsEvents: Handler = (walk, frame, args) => {
  callAny(walk, frame);
  callOpaque(walk, frame, args, true);
};

const takesCallback: Handler = (walk, frame, args) => callOpaque(walk, frame, args);

const set: Handler = (walk, frame, args) => {
  const [variable, value] = args;
  if (variable && !value) walk.read(frame, variable.name);
  if (variable && (value || variable.expand)) assign(walk, frame, variable);
  walk.data(args);
};

/** Adds to a handler that the arguments after the first name variables which get a value. */
const thenAssigns =
  (handler: Handler): Handler =>
  (walk, frame, args, construct) => {
    handler(walk, frame, args, construct);
    for (const argument of args.slice(1)) assign(walk, frame, argument);
  };

/** The command is looked up where `tailcall` stands, and runs in the caller's frame. */
const tailcall: Handler = (walk, frame, args) => {
  const { caller } = frame;
  walk.call(caller ? { ...caller, namespace: caller.links ? frame.namespace : caller.namespace } : frame, args);
};

/** Only `string is ... -failindex name` sets a variable. */
const string: Handler = (walk, frame, args) => {
  const index = args[0]?.value === 'is' ? args.findIndex(({ value }) => value?.startsWith('-f')) : -1;
  if (index > 0 && index < args.length - 2) walk.write(frame, args[index + 1]?.name);
  walk.data(args);
};

const unsetArray: Handler = (walk, frame, [array, pattern]) => {
  if (array && !pattern) assign(walk, frame, array);
  else walk.write(frame, array?.name);
};

/** Filtering by key or value runs no script. */
const filterDict: Handler = (walk, _, [, filter]) => {
  if (!/^[kv]/.test(filter?.value ?? '')) walk.anything();
};

/** With an argument, it changes the name of the script. */
const infoScript: Handler = (walk, _, args) => {
  walk.effects.pure &&= args.length === 0;
};

const where = (test: (traits: Traits) => boolean, handler: Handler): [string, Handler][] =>
  commandsWhere(test).map((name) => [name, handler]);

/** What Tcl's own commands do. Any other is taken to have an outside effect. A later entry replaces an earlier one. */
export const CORE_HANDLERS = new Map<string, Handler>([
  ...where(({ effect }) => effect === 'none', pure),
  ...where(({ effect }) => effect === 'outside', outside),
  ...where(({ effect }) => effect === 'updates', updates),
  ...where(({ effect }) => effect === 'callback', takesCallback),
  ...where(isControlStructure, control),
  ...each('break continue', endsIteration),
  ...each('vwait update', runsEvents),
  ...SCOPE_HANDLERS,
  ['set', set],
  ['unset', unset],
  ['lassign', thenAssigns(pure)],
  ['catch', thenAssigns(control)],
  ['expr', (walk, frame, args) => walk.expression(frame, args)],
  ['return', returns],
  ['tailcall', tailcall],
  ['subst', subst],
  ['lsort', sorts],
  ['regexp', matches(2)],
  ['regsub', matches(3)],
  ['scan', fills(2, true)],
  ['gets', fills(1, false)],
  ['pwd', seesFolder],
  ['cd', changesFolder],
  ['string', string],
  ['binary', ensemble([...each('format encode decode', pure), ['scan', fills(2, true)]])],
  [
    'chan',
    ensemble([
      ['gets', fills(1, false)],
      ['event', takesCallback],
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
      [...each('exists get names size', reads), ['set', setArray], ['unset', unsetArray], ['for', unknowable]],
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
        ['filter', filterDict],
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
      ['script', infoScript],
      ['default', fills(2, false)],
    ]),
  ],
  ['package', ensemble([...each('vcompare vsatisfies', pure), ...each('require provide present ifneeded', declares)])],
]);
