/** What no single flag can say. Help, the man page and docs/commands.md are all made from this. Backticks mark code. */

export interface Topic {
  title: string;
  columns: [string, string];
  rows: [string, string][];
  /** Paragraphs. */
  notes?: string[];
}

export const USAGE = ['tclrun SCRIPT [ARG...]', 'tclrun COMMAND [--help]'];
export const FIRST_STEPS = ['tclrun flow.tcl --to 10', 'tclrun show', 'tclrun flow.tcl --from 11'];

const MOST_USED = ['run', 'resume', 'stop', 'list', 'status', 'show', 'shell', 'slice', 'clean', 'debug', 'dap'];

export function inReadingOrder(commands: string[]): string[] {
  return [...new Set([...MOST_USED.filter((name) => commands.includes(name)), ...commands])];
}

export const POSITIONS: Topic = {
  title: 'Positions',
  columns: ['POS', 'Means'],
  rows: [
    [
      '`N`',
      'The Nth top-level command, as `tclrun list` numbers them. `a; b` is two, a whole `proc` is one, and a comment is none.',
    ],
    [
      '`line:N`',
      'A command belongs to the line where it starts, so `--to line:10` and `--from line:11` miss and repeat nothing.',
    ],
    ['`LABEL`', 'A marker, at any depth. `--to` stops at it, and `--from` goes on after it.'],
  ],
  notes: [
    '`--from` restores the newest checkpoint at that position. With none, the earlier commands still do not run: tclrun takes from them only what has no effect outside the interpreter (procs, packages, namespaces, variables set from constants and pure commands), and says so. A variable that a skipped command may have changed is left unset.',
  ],
};

export const EXIT_CODES: Topic = {
  title: 'Streams and exit codes',
  columns: ['Code', 'Means'],
  rows: [
    ['0', 'The script ended, or reached `--to`.'],
    ['N', 'The script called `exit N`. Other than 0, the run counts as failed.'],
    ['1', 'The script raised an error, or `hosts --check` failed.'],
    [
      '2',
      'tclrun refused: wrong usage, no such checkpoint, a changed script, a damaged store, a run in use, a stop that could not be saved.',
    ],
    [
      '75',
      'A marker, a breakpoint, a signal, `tclrun stop` or `--time-limit` paused the run, so `make` and `&&` do not take it for done.',
    ],
    ['128 + N', 'Signal N ended the host. A second Ctrl-C gives 130.'],
  ],
  notes: [
    'Standard input and output belong to the script. tclrun speaks on standard error, and says nothing on a piped run that ends well. Every stop prints the command that goes on from it.',
  ],
};

export const ENVIRONMENT: Topic = {
  title: 'Environment',
  columns: ['Variable', 'Means'],
  rows: [
    ['`TCLRUN_STORE`', 'The default of `--store`.'],
    ['`TCLRUN_START_TIMEOUT`', 'The seconds that a host may take to start; 0 is no limit.'],
    ['`NO_COLOR`', 'Turns colour off.'],
  ],
};

function json(title: string, rows: Topic['rows'], ...notes: string[]): Topic {
  return { title, columns: ['Field', 'Holds'], rows, notes };
}

/** Every field is promised for good. A test compares them with what is printed. */
export const JSON_FIELDS: Record<string, Topic[]> = {
  list: [
    json('JSON', [
      ['`commands`', 'For each: `number`, `line`, `endLine`, `text`, and `error` if it does not parse.'],
      [
        '`markers`',
        'For each: `name`, `label`, `line`, and the top-level `command` that it is, that holds it or that follows it.',
      ],
      [
        '`checkpoints`',
        'Those of the newest run that has any. For each: `run`, `id`, `label`, `position`, and whether the script was `edited` since.',
      ],
    ]),
  ],
  status: [
    json(
      'JSON',
      [
        ['`id`, `script`, `args`, `folder`, `host`', 'The run, and how it was started.'],
        ['`status`', 'One of running, paused, failed, interrupted and finished.'],
        [
          '`position`',
          'The top-level `command` that runs next or holds the stop, and the innermost `file` and `line`.',
        ],
        ['`started`, `updated`', 'Times in ISO 8601.'],
        ['`exitCode`', 'That of its last process, if known.'],
        ['`parent`', 'The `run` and `checkpoint` that it branched from, if any.'],
        ['`keptAlive`', 'The `pid` of the waiting process, or null.'],
      ],
      'These are the fields of each item of `runs`.',
    ),
  ],
  show: [
    json(
      'JSON',
      [
        ['`checkpoint`', 'The id of the one that is shown, or null.'],
        [
          '`stack`',
          'Outermost first. For each frame: `call`, `file`, `line`, `locals`, and where known its `coroutine` and `loops`, each with `iteration` and `total`.',
        ],
        ['`variables`', "The script's own, by name without a leading `::`. An array is an object."],
        ['`transient`', 'The names of the variables that were kept off the disk.'],
        ['`lost`', 'What could not be carried over, as texts.'],
        ['`error`', 'The `message` and `trace` of a failed run.'],
        [
          '`log`',
          'For each message: `time` in milliseconds since 1970, `level`, `proc`, `file`, `line`, `text`, and perhaps `variables` or `stack`.',
        ],
        ['`slowest`', 'Top-level commands. For each: `command`, `line`, `text`, `seconds`.'],
        ['`checkpoints`', 'For each: `id`, `label`, `position`, `reason`, `time`.'],
        [
          '`diff`',
          'With `--diff`: the checkpoint `since`, and `changes`, each with `name`, `before` unless added, `after` unless removed, and `frame` for a local.',
        ],
      ],
      'It also has the fields of a run in `tclrun status`. With `--var`, only the value is printed.',
    ),
  ],
  hosts: [
    json('JSON', [
      [
        '`hosts`',
        'For each: `name`, `summary`, `program` (null if not on PATH), and `support`: tested, untried or refused.',
      ],
    ]),
    json('JSON of a check', [
      ['`passed`, `problem`', 'What was seen to work, and what went wrong, if anything.'],
      ['`coversToolState`', 'False if the tool has state of its own that the check did not try.'],
      ['`output`', 'All that the tool and tclrun printed.'],
    ]),
  ],
};
