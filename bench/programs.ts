// Programs that others wrote, and generated ones of the same kinds. The baseline is tclsh plus one start of tclrun.
import type { Folder, Row, Sample } from './measure.js';

const times = (count: number, line: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');

const LARGE_PACKAGES = 'package require struct\npackage require snit\npackage require math::bigfloat\n';

const GRAMMAR = `PEG calculator (Expression)
  Digit      <- '0'/'1'/'2'/'3'/'4'/'5'/'6'/'7'/'8'/'9' ;
  Number     <- ('-' / '+')? Digit+ ;
  Factor     <- '(' Expression ')' / Number ;
  Term       <- Factor (('*' / '/') Factor)* ;
  Expression <- Term (('+' / '-') Term)* ;
END;
`;

const MANUAL_PAGE = `[manpage_begin place n 1.0]
[titledesc {Places cells}]
[description]
${times(30, (index) => `[section {Step ${index}}] Runs [cmd place_${index}] with [arg cells], and [emph reports] it. [para]`)}
[manpage_end]
`;

function library(file: number): string {
  return times(
    20,
    (index) => `proc lib${file}_step${index} {cells {limit 10}} {
    set total 0
    foreach cell $cells {
        if {[string length $cell] > $limit} {continue}
        incr total [llength [split $cell /]]
    }
    return [list ${index} $total]
}`,
  );
}

export function testSuite(count: number): string {
  const test = (index: number): string => `test queue-${index} {keeps the order} -setup {
    set counter [Counter create %AUTO% -step ${index}]
    struct::queue jobs
} -body {
    jobs put a b c
    list [jobs get] [$counter next] [struct::list reverse {1 2}] [struct::set contains {a b} a]
} -cleanup {
    jobs destroy
    $counter destroy
} -result {a ${index} {2 1} 1}`;
  return `package require tcltest
namespace import tcltest::*
package require struct
package require snit
snit::type Counter {
    option -step 1
    variable count 0
    method next {} {incr count $options(-step)}
}
${times(count, test)}cleanupTests
`;
}

export function generatedProcs(count: number): string {
  return `for {set i 0} {$i < ${count}} {incr i} {
    namespace eval cell[expr {$i * 3 / 20}] {}
    proc cell[expr {$i * 3 / 20}]::pin$i {load} "expr {\\$load * $i}"
}
puts [cell0::pin3 2]
`;
}

const NEXT = `oo::class create Cell {method area {scale} {expr {$scale * 2}}}
oo::class create Buffer {superclass Cell; method area {scale} {expr {[next $scale] + 1}}}
proc main {} {
    set buffer [Buffer new]
    for {set i 0} {$i < 500000} {incr i} {incr total [$buffer area $i]}
    puts $total
}
main
`;

const CAUGHT_ERRORS = `proc check {slack} {if {$slack < 0} {error "negative slack $slack"}}
proc main {} {
    for {set i 1} {$i <= 200000} {incr i} {if {[catch {check -$i} problem]} {incr failed}}
    puts $failed
}
main
`;

const TEXT_PARSING = `proc fields {line} {regexp -all -inline {\\S+} $line}
proc isPath {line} {string match u* $line}
proc instance {pin} {lindex [split $pin /] 0}
proc note {name pin slack} {upvar 1 $name worst; dict lappend worst [instance $pin] $slack}
proc parse {text} {
    set worst {}
    foreach line [split $text \\n] {
        if {![isPath $line]} continue
        lassign [fields $line] pin slack
        note worst $pin $slack
    }
    return $worst
}
puts [dict size [parse [string repeat "u1/D 0.25 rise\\n# comment\\nu2/Q -0.1 fall\\n" 60000]]]
`;

const HOME_MADE_LOOP = `proc nothing {x} {return $x}
proc each {name items body} {upvar 1 $name item; foreach item $items {uplevel 1 $body}}
proc main {} {each item [lrepeat 200000 1] {nothing $item}}
# tclrun: checkpoint
main
`;

interface Program {
  name: string;
  limit: number;
  /** The script, and the words after it. */
  words: string[];
  files: () => Record<string, string>;
  /** The flags that stop it about halfway, or where its state is largest. */
  stop: string[];
}

function generated(name: string, limit: number, script: string, ...stop: string[]): Program {
  return { name, limit, words: ['work.tcl'], files: () => ({ 'work.tcl': script }), stop };
}

const PROGRAMS: Program[] = [
  {
    name: 'modulecmd.tcl bash avail',
    limit: 2,
    words: ['/usr/lib/modulecmd.tcl', '--', 'bash', 'avail'],
    files: () => ({ 'modules/yosys': '#%Module\n', 'modules/magic': '#%Module\n' }),
    stop: ['--to', '430'],
  },
  {
    name: 'dtplite on one page',
    limit: 2,
    words: ['/usr/bin/dtplite', '--', '-o', 'page.html', 'html', 'page.man'],
    files: () => ({ 'page.man': MANUAL_PAGE }),
    stop: ['--to', '1'],
  },
  {
    name: 'pt generate',
    limit: 2,
    words: ['/usr/bin/pt', '--', 'generate', 'snit', 'parser.tcl', 'peg', 'grammar.peg'],
    files: () => ({ 'grammar.peg': GRAMMAR }),
    stop: ['--to', '16'],
  },
  {
    name: 'Sourcing 200 files of 20 procs',
    limit: 2,
    words: ['work.tcl'],
    files: () => ({
      'work.tcl': 'foreach file [lsort [glob lib*.tcl]] {source $file}\nputs [lib7_step3 {a/b c}]\n',
      ...Object.fromEntries(Array.from({ length: 200 }, (_, file) => [`lib${file}.tcl`, library(file)])),
    }),
    stop: ['--to', '1'],
  },
  generated('500 tests over struct and snit', 2, testSuite(500), '--to', '250'),
  generated(
    '300 quick calls with large packages loaded',
    2,
    `${LARGE_PACKAGES}proc step {n} {incr ::total $n}\n${times(300, (index) => `step ${index}`)}`,
    '--to',
    '150',
  ),
  generated('20,000 generated procs', 2, generatedProcs(20_000), '--to', '1'),
  generated(
    '500 times exec at the top level',
    1.5,
    times(500, () => 'exec true'),
    '--to',
    '250',
  ),
  generated(
    '500 times exec in a proc',
    1.5,
    'proc main {} {\n    for {set i 0} {$i < 500} {incr i} {\n        exec true\n    }\n}\nmain\n',
    '--break',
    'work.tcl:3 if $i == 250',
  ),
  generated('500,000 methods through next', 1.3, NEXT, '--to', '3'),
  generated('200,000 caught errors', 1.3, CAUGHT_ERRORS, '--to', '2'),
  generated('Text parsing in small procs', 1.3, TEXT_PARSING, '--to', '5'),
  generated('A home-made loop in a script with a marker', 3, HOME_MADE_LOOP, '--to', '3'),
];

const HOST_SHARE = 2;
const OWN_MEGABYTES = 100;

const withEmptyScript = ({ files }: Program) => ({ ...files(), 'empty.tcl': '' });

async function plusOneStart(folder: Folder, sample: Sample): Promise<Sample> {
  return { ...sample, value: sample.value + (await folder.start('empty.tcl')).value };
}

function plainRow(program: Program): Row {
  const { name, limit, words } = program;
  return {
    name,
    baseline: 'tclsh and a start',
    limit,
    megabyteLimit: (host) => host * HOST_SHARE + OWN_MEGABYTES,
    files: () => withEmptyScript(program),
    async measure(folder) {
      const ours = await folder.start(...words);
      const plain = await folder.run('tclsh', ...words.filter((word) => word !== '--'));
      if (ours.output !== plain.output) throw new Error(`${name} printed something else under tclrun.`);
      return [ours, await plusOneStart(folder, plain)];
    },
  };
}

function resumedRow(program: Program): Row {
  const [script = '', ...rest] = program.words;
  return {
    name: `Stopped and resumed: ${program.name}`,
    baseline: 'its own run and a start',
    limit: 1.5,
    files: () => withEmptyScript(program),
    async measure(folder) {
      const first = await folder.start(script, ...program.stop, ...rest);
      const second = await folder.resume();
      const megabytes = Math.max(first.megabytes ?? 0, second.megabytes ?? 0);
      const whole = await folder.start(script, ...rest);
      return [{ value: first.value + second.value, megabytes }, await plusOneStart(folder, whole)];
    },
  };
}

export const programRows: Row[] = [...PROGRAMS.map(plainRow), ...PROGRAMS.map(resumedRow)];
