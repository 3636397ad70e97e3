import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { assetPath } from '../assets.js';
import { offer } from '../cli/offers.js';
import { shortPath } from '../cli/shell-words.js';
import { nearest } from '../nearest.js';
import { Refusal } from '../refusal.js';
import { parseScript } from '../tcl/parse.js';
import { Source } from '../tcl/source.js';
import { literal } from '../tcl/words.js';

export const PROFILE_ENDING = '.host';
export const FILE_WORD = '%file';
/** Stands for the name of the user's script, without its folder. */
export const NAME_WORD = '%name';

/** The pattern `%sdc` stands for these, the commands of the SDC format that set a constraint. */
const SDC_COMMANDS = `create_clock create_generated_clock group_path set_case_analysis set_clock_gating_check
  set_clock_groups set_clock_latency set_clock_sense set_clock_transition set_clock_uncertainty set_data_check
  set_disable_timing set_drive set_driving_cell set_false_path set_fanout_load set_ideal_* set_input_delay
  set_input_transition set_load set_logic_* set_max_area set_max_capacitance set_max_delay set_max_fanout
  set_max_time_borrow set_max_transition set_min_capacitance set_min_delay set_min_pulse_width set_multicycle_path
  set_operating_conditions set_output_delay set_port_fanout_number set_propagated_clock set_resistance set_sense
  set_timing_derate set_wire_load_*`.split(/\s+/);

/** What each key takes. A `list` grows when it is given again; the others are replaced. docs/profiles.md explains them. */
const KEYS = {
  base: 'word',
  summary: 'word',
  untried: 'flag',
  refuse: 'word',
  program: 'words',
  names: 'list',
  detect: 'word',
  arguments: 'words',
  'resume-arguments': 'words',
  'start-options': 'list',
  'log-options': 'list',
  'start-timeout': 'word',
  'line-buffered': 'flag',
  'source-options': 'list',
  setup: 'list',
  finish: 'word',
  quietly: 'word',
  save: 'word',
  restore: 'word',
  'restore-last': 'word',
  replay: 'list',
  'replay-after': 'list',
  'replay-unsaved': 'list',
  'replay-as': 'word',
  variables: 'list',
  reads: 'list',
  inputs: 'word',
  saved: 'list',
  queries: 'list',
  lookups: 'list',
  reports: 'list',
  skip: 'list',
  'skip-procs': 'flag',
  loses: 'list',
  'fails-with-0': 'list',
  handles: 'word',
  frees: 'list',
  describe: 'word',
  find: 'word',
  sample: 'word',
  probe: 'word',
} as const;

export type Key = keyof typeof KEYS;
export type Settings = Partial<Record<Key, string[]>>;

/** How to start a tool and keep its state. */
export interface Profile {
  name: string;
  settings: Settings;
}

const NEEDS: [Key, Key][] = [
  ['save', 'restore'],
  ['restore', 'save'],
  ['restore-last', 'restore'],
  ['describe', 'find'],
  ['find', 'describe'],
  ['describe', 'handles'],
];

function problemWith(key: string, values: string[]): string | undefined {
  if (!Object.hasOwn(KEYS, key)) {
    const meant = nearest(key, Object.keys(KEYS));
    return `there is no key ${key}. ${meant ? `Did you mean ${meant}?` : 'docs/profiles.md lists them.'}`;
  }
  const takes = KEYS[key as Key];
  if (takes === 'flag' && values.length > 0) return `${key} takes no value.`;
  if (takes === 'word' && values.length !== 1) return `${key} takes one value. Put it in braces.`;
  if (key === 'program' && values.length === 0) return 'program needs a name or a path.';
  if (key === 'start-timeout' && !(Number(values[0]) >= 0)) return 'start-timeout takes a number of seconds.';
  if (key === 'arguments' && !values.some((word) => word.includes(FILE_WORD)))
    return `arguments must hold ${FILE_WORD}, where the file to run goes.`;
  if (key === 'source-options' && !/^(?:-\S+ (?:echo|results|continue|nothing) )+$/.test(`${values.join(' ')} `))
    return 'source-options takes options, each followed by echo, results, continue or nothing.';
  if (key === 'base' && !builtInNames().includes(values[0]!))
    return `there is no profile ${values[0]}. See: ${offer(['hosts'])}`;
  return undefined;
}

/** A profile is written as Tcl commands, but it is data: nothing in it runs here. */
export function readProfile(path: string): Profile {
  const source = new Source(readFileSync(path, 'utf8').replaceAll('\r\n', '\n'));
  let settings: Settings = {};
  for (const command of parseScript(source.text)) {
    const words = command.words.map((word) => literal(source.text, word));
    const [key = '', ...values] = words as string[];
    const problem = command.error
      ? `${command.error.message}.`
      : words.includes(undefined)
        ? 'a profile has no substitutions. Put the value in braces.'
        : problemWith(key, values);
    const misplaced = key === 'base' && Object.keys(settings).length > 0 ? 'base must come first.' : undefined;
    if (problem ?? misplaced)
      throw new Refusal(
        `The profile ${shortPath(path)}, line ${source.lineAt(command.start)}: ${problem ?? misplaced}`,
      );
    if (key === 'program' && values[0]!.includes('/')) values[0] = resolve(dirname(path), values[0]!);
    if (KEYS[key as Key] === 'list' && values.includes('%sdc'))
      values.splice(values.indexOf('%sdc'), 1, ...SDC_COMMANDS);
    if (key === 'base') settings = { ...builtIn(values[0]!).settings, names: [] };
    else settings[key as Key] = KEYS[key as Key] === 'list' ? [...(settings[key as Key] ?? []), ...values] : values;
  }
  const lacking = settings.program
    ? NEEDS.find(([key, other]) => settings[key] && !settings[other])
    : ['a profile', 'program'];
  if (lacking)
    throw new Refusal(`The profile ${shortPath(path)} is incomplete: ${lacking[0]} needs a line with ${lacking[1]}.`);
  return { name: basename(path, PROFILE_ENDING), settings };
}

export function builtInNames(): string[] {
  return readdirSync(assetPath('hosts/profiles'))
    .map((file) => basename(file, PROFILE_ENDING))
    .sort();
}

export function builtIn(name: string): Profile {
  return readProfile(assetPath(`hosts/profiles/${name}${PROFILE_ENDING}`));
}

export function keepsToolState(name: string): boolean {
  const settings = builtInNames().includes(name) ? builtIn(name).settings : {};
  return settings.save !== undefined || settings.replay !== undefined;
}

/** The built-in profile for a program, whose name may end in a version: tclsh8.6, yosys-0.23. */
export function profileFor(program: string): Profile | undefined {
  const name = basename(program).replace(/[-_]?\d[\d.]*$/, '');
  const names = builtInNames();
  return names.includes(name)
    ? builtIn(name)
    : names.map(builtIn).find(({ settings }) => settings.names?.includes(name));
}
