import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { twoAtATime } from '../support/index.js';
import { converse, FLOW } from './support.js';

const check = twoAtATime(test);

check("gdb's next and print work, and yield to the script's commands of those names", async () => {
  await converse(FLOW, [
    'b 3',
    'c',
    ['next', 'At main.tcl:4'],
    ['p y', /^2$/],
    ['print $x + [llength {a b}]', /^3$/],
    ['p [format %.2f 1.5]', /^1\.50$/],
    ['p seen', 'seen(a) = 1', 'seen(b) = 2'],
    ['p exit', `can't read "exit"`],
    'foreach name {p next d} {proc $name args {return "mine $args"}}',
    ['p y', 'mine y'],
    ['next', 'mine'],
    ['d y', 'mine y'],
    ['d', 'y = 2'],
    ['print y', /^2$/],
  ]);
});

check('l lists around any line, and d shows one variable whole without firing its traces', async () => {
  const { stderr } = await converse({ 'main.tcl': FLOW, 'other.tcl': '# one\n# two\n' }, [
    ['l 15', '  10 |', '  17 |'],
    ['l 2', '> 1 | proc inner'],
    ['l other.tcl:2', '  2 | # two'],
    ['l 99', 'There is no line 99. Give one from 1 to 17.'],
    'set key {d[0]}; set long($key) [string repeat x 300]y; trace add variable long read {puts stderr FIR\\x45D;#}',
    ['d long', /^long\(d\[0\]\) = x{300}y$/],
    ['d $long($key)', /^long\(d\[0\]\) = x{300}y$/],
    ['d absent(a)', `can't read "absent(a)"`],
    ['array exists absent', '0'],
  ]);
  assert.not.match(stderr, 'FIRED');
});

check('b says when there is no such proc yet', async () => {
  await converse(FLOW, [
    'n',
    ['b inner', /^Breakpoint 1 at inner$/],
    ['b iner', /no such proc yet.*Did you mean inner\?/],
    ['b puts', /not a proc/],
    ['b middle', /no such proc yet/],
    ['c', 'Breakpoint 4 at main.tcl:7'],
  ]);
});

test.run();
