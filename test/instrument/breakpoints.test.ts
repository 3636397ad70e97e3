import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PAUSED, scratch, twoAtATime, tclHas } from '../support/index.js';
import { expect, lines } from '../support/expectations.js';

const check = twoAtATime(test);
const FILES = {
  'f.tcl': lines(
    'source lib.tcl',
    'proc work {i} {',
    '  # comment',
    '  puts w$i',
    '  ns::help $i',
    '}',
    'foreach i {1 2 3} {work $i}',
  ),
  'lib.tcl': lines('namespace eval ns {proc help {k} {', '  puts h$k', '}}'),
};

check(
  'a breakpoint moves to a command, follows it through edits, and stops each time round until dropped',
  async () => {
    const box = scratch(FILES);
    expect(await box.tclrun(['f.tcl', '--break', 'f.tcl:3']), PAUSED, '', 'moves to line 4', 'breakpoint at f.tcl:4');
    box.write({ 'f.tcl': `# one\n# two\n# three\n${FILES['f.tcl']}` });
    expect(await box.tclrun(['resume']), PAUSED, 'w1\nh1\n', 'breakpoint at f.tcl:7');
    expect(await box.tclrun(['resume', '--no-breaks']), 0, 'w2\nh2\nw3\nh3\n');
  },
);

check('conditions work in sourced files and on procs, and one that never binds is reported', async () => {
  const box = scratch(FILES);
  expect(
    await box.tclrun(['f.tcl', '--break', 'lib.tcl:2 if $k == 2', '--break', 'nope']),
    PAUSED,
    'w1\nh1\nw2\n',
    'breakpoint at lib.tcl:2',
  );
  expect(await box.tclrun(['resume', '--break', 'work if {$i == 3}']), PAUSED, 'h2\n', 'breakpoint at f.tcl:4');
  assert.is(
    expect(await box.tclrun(['resume']), 0, 'w3\nh3\n').stderr,
    'The breakpoint nope was never bound: the run loaded no command there.\n',
  );
});

check('a condition that fails stops, and says why', async () => {
  expect(await scratch(FILES).tclrun(['f.tcl', '--break', 'help if $nope']), PAUSED, 'w1\n', `can't read "nope"`);
});

check('a breakpoint reaches into a package', async () => {
  const box = scratch({ 'f.tcl': lines('package require struct::list', 'puts [struct::list reverse {1 2 3}]') });
  expect(await box.tclrun(['f.tcl', '--break', 'struct::list::Lreverse']), PAUSED, '', /breakpoint at .*list\.tcl:\d+/);
  expect(await box.tclrun(['resume']), 0, '3 2 1\n');
});

check('an obstacle is named, and the stop moves to the next safe point', async () => {
  const box = scratch({
    'f.tcl': lines(
      'proc order {a b} {expr {$a - $b}}',
      'puts [lsort -command order {2 1}]',
      'after 0 {pause; set done 1}',
      'vwait done',
      'puts end',
    ),
  });
  expect(await box.tclrun(['f.tcl', '--break', 'order']), PAUSED, '1 2\n', 'Cannot stop under lsort');
  expect(await box.tclrun(['resume']), PAUSED, '', 'Cannot stop under an event handler');
  expect(await box.tclrun(['resume']), 0, 'end\n');
});

if (tclHas('TclOO'))
  check(
    'a proc or method with an empty body takes a breakpoint, and a body that it is given during the stop runs',
    async () => {
      const script = lines(
        'proc stub {x} {}',
        'oo::class create C {method m {} {',
        '  # later',
        '}}',
        'puts <[stub 1]>',
        'puts <[[C new] m]>',
        'puts <[stub 2]>',
      );
      const box = scratch({ 'f.tcl': script });
      expect(await box.tclrun(['f.tcl', '--break', 'stub', '--break', 'm']), PAUSED, '', 'breakpoint at f.tcl:1');
      expect(await box.tclrun(['resume']), PAUSED, '<>\n', 'breakpoint at f.tcl:4');
      expect(await box.tclrun(['resume']), PAUSED, '<>\n', 'breakpoint at f.tcl:1');
      box.write({ 'f.tcl': script.replace('{x} {}', '{x} {return $x}') });
      expect(await box.tclrun(['resume', '--no-breaks']), 0, '<2>\n');
    },
  );

check("a breakpoint in a body that a package's loop runs stops in place", async () => {
  const box = scratch({
    'f.tcl': lines('package require control', 'control::do {', '  puts [incr n]', '} while {$n < 2}', 'puts end'),
  });
  expect(
    await box.tclrun(['f.tcl', '--break', 'f.tcl:3 if {[info exists n]}']),
    PAUSED,
    '1\n',
    'breakpoint at f.tcl:3',
  );
  expect(await box.tclrun(['resume']), 0, '2\nend\n');
});

check("the script's own proc or alias of such a name can be stopped in", async () => {
  for (const definition of ['proc foreach_in_collection', 'interp alias {} foreach_in_collection {} each; proc each']) {
    const own = `${definition} {name items body} {upvar 1 $name item; foreach item $items {uplevel 1 $body}}`;
    const box = scratch({ 'f.tcl': lines(own, 'foreach_in_collection cell {a b c} {', '  puts $cell', '}') });
    expect(await box.tclrun(['f.tcl', '--break', 'f.tcl:3 if {$cell eq "b"}']), PAUSED, 'a\n', 'breakpoint at f.tcl:3');
    expect(await box.tclrun(['resume', '--no-breaks']), 0, 'b\nc\n');
  }
});

check('a line that runs only as part of other text is reported as never bound', async () => {
  const box = scratch({
    'f.tcl': lines('proc run {body} {eval [string map {X 1} $body]}', 'run {', '  set done X', '}'),
  });
  expect(await box.tclrun(['f.tcl', '--break', 'f.tcl:3']), 0, '', /never bound.*write `pause`/);
});

test.run();
