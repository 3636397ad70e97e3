// Markers that plain tclsh cannot count: comments, and the other spellings.
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import {
  assertResumesLikeTclsh,
  assertRunsLikeTclsh,
  runToEnd,
  scratch,
  twoAtATime,
  tclHas,
} from '../support/index.js';

const test = suite('markers');
const check = twoAtATime(test);

async function assertStopsAfter(parts, script, files = {}) {
  const got = await assertResumesLikeTclsh(script, files, { stops: parts.length - 1 });
  assert.equal(got.parts, parts);
}

check('a comment stops first in a file, after a command, and last with no newline', () =>
  assertStopsAfter(
    ['', 'a\n', 'b\n', ''],
    '# tclrun: pause first\nputs a ;# tclrun: pause\nputs b\n# tclrun: pause last',
  ),
);

check('a comment that is last in a body leaves its result alone', () =>
  assertStopsAfter(
    ['', 'kept\n', '2\n', 'from the file\n'],
    `
proc last {} {
    set x kept
    # tclrun: pause
}
puts [last]
puts [if 1 {
    incr n 2
    # tclrun: pause
}]
puts [source last.tcl]
`,
    { 'last.tcl': 'format "from the file"\n# tclrun: pause\n' },
  ),
);

check('a comment stops in switch arms, lambdas and bodies given to procs', () =>
  assertStopsAfter(
    ['arm\n', 'lambda\n', 'block\n', 'end\n'],
    `
switch a {
    a {
        puts arm
        # tclrun: pause
    }
}
apply {{} {
    puts lambda
    # tclrun: pause
}}
proc stage {body} {uplevel 1 $body}
stage {
    puts block
    # tclrun: pause
    puts end
}
`,
  ),
);

if (tclHas('TclOO', 'lmap'))
  check('a comment stops in a method, and leaves the result of a turn of lmap alone', () =>
    assertStopsAfter(
      ['', '2\n'],
      `
oo::class create Job {
    method run {} {
        lmap n {1} {
            incr n
            # tclrun: pause
        }
    }
}
puts [[Job new] run]
`,
    ),
  );

check('text that only looks like a marker is left as it is', () =>
  assertRunsLikeTclsh(String.raw`
puts {
# tclrun: pause
}
set template {
    pause
    # tclrun: pause
}
puts $template
proc show {text} {puts $text}
show {
    # tclrun: pause
}
# continued \
# tclrun: pause
`),
);

check("the script's own pause, checkpoint and bp win", () =>
  assertRunsLikeTclsh(`
foreach name {pause checkpoint bp} {proc $name args {puts "mine: [info level 0]"}}
pause 1; checkpoint 2
proc main {} {bp 3; pause 4}
main
`),
);

check('the long names, and yield outside a coroutine, stop beside an own pause', async () => {
  const box = scratch({
    'main.tcl': `
proc pause {} {puts mine}
proc main {} {pause; tclrun::pause; puts one; yield; tclrun::checkpoint; puts two; tclrun::bp; puts three}
main
`,
  });
  const { exitCode, parts, stderr } = await runToEnd(box, ['main.tcl'], 4);
  assert.is(exitCode, 0, stderr);
  assert.equal(parts, ['mine\n', 'one\n', 'two\n', 'three\n']);
});

test.run();
