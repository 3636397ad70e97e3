import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { waitUntil } from '../support/background.js';
import { startDisplay } from '../support/display.js';
import { PAUSED, scratch, twoAtATime } from '../support/index.js';
import { editorOf, pairs } from './editor.js';
import { converse } from './support.js';

const check = twoAtATime(test);
let display: Awaited<ReturnType<typeof startDisplay>>;
test.before(async () => {
  display = await startDisplay();
  Object.assign(process.env, display.env);
});
test.after(() => display.stop());

const WINDOW = `set clicks 0; set name Ada
proc click {} {
    incr ::clicks
}
frame .form
entry .form.name -textvariable name
button .go -text Go -command click
bind .go <<Reset>> {set clicks 100}
pack .form .form.name .go
`;
const WISH = ['main.tcl', '--host', 'wish'];

check('widgets shows the tree, and watches stop in button commands and bindings', async () => {
  const { stdout } = await converse(
    `${WINDOW}update
after idle {.go invoke; event generate .go <<Reset>>; set done 1}
vwait done
puts $clicks; exit
`,
    [
      'b 11',
      'c',
      [
        'widgets',
        /^\. +\S+ +\d+x\d+\+/,
        /^ {2}\.form +Frame/,
        /^ {4}\.form\.name +Entry +\d+x\d+\S+ +name = Ada$/,
        /^ {2}\.go +Button/,
      ],
      ['widgets .go', /^\.go +Button/],
      ['widgets .gone', 'There is no widget .gone'],
      'watch clicks',
      ['c', 'Watch 2: clicks changed from 0 to 1'],
      ['c', 'Watch 2: clicks changed from 1 to 100'],
      'c',
    ],
    WISH,
  );
  assert.is(stdout, '100\n');
});

check("the window answers at the prompt, while the script's timers and file events wait", async () => {
  const box = scratch({
    'main.tcl': `${WINDOW}wm title . [set title tclrun-alive]; tk appname $title
lassign [chan pipe] in out; puts $out line; flush $out; fileevent $in readable {lappend log [gets $in]}
set doomed [after 0 {lappend log doomed}]; after 0 {lappend log timer}; after idle {lappend log idle}
bp
after cancel $doomed; lappend log first; tkwait visibility .; update
puts "$clicks [lindex $log 0] [lsort $log]"; exit
`,
    'look.tcl': 'wm withdraw .\nputs [send tclrun-alive {winfo viewable .}]\nexit\n',
    'click.tcl': 'wm withdraw .\nsend tclrun-alive {.go invoke}\nexit\n',
  });
  const debugging = box.start(['debug', ...WISH, '--commands', '-']);
  debugging.send('c\n');
  await debugging.waitFor('bp at', 'stderr');
  await waitUntil(async () => (await box.run('wish', ['look.tcl'])).stdout === '1\n');
  assert.is((await box.run('wish', ['click.tcl'])).stderr, '');
  debugging.send('c\n');
  assert.is((await debugging.ended).stdout, '1 first first idle line timer\n');
});

check("in Tk's main loop, breakpoints stop in a button's command and in a binding", async () => {
  const script = `${WINDOW}button .more -command {
    set step 10
    incr clicks $step
}
bind .go <<Report>> {
    puts "%W has $clicks%% [list %d]"
    destroy .
}
after 10 {update; .go invoke; .more invoke; event generate .go <<Report>> -data {a {$b}}}
`;
  const { stdout, exitCode } = await converse(
    script,
    [
      'b click',
      'b 12',
      'b 15',
      ['c', 'Breakpoint 1 at main.tcl:3'],
      ['c', 'Breakpoint 2 at main.tcl:12'],
      'set step 20',
      ['c', 'Breakpoint 3 at main.tcl:15'],
      ['p clicks', /21/],
      'c',
    ],
    WISH,
  );
  assert.equal([stdout, exitCode], ['.go has 21% {a {$b}}\n', 0]);
});

check('an editor has the widgets as a scope', async () => {
  const { editor } = await editorOf(`${WINDOW}bp\n`);
  await editor.stopAfter(() => editor.run({ program: 'main.tcl', host: 'wish' }));
  const entry = await editor.find('Widgets', '.', '.form', '.form.name');
  assert.match(entry.value, /^Entry \d+x\d+.* name$/);
  await editor.setVariableRequest({ variablesReference: entry.variablesReference, name: 'name', value: 'Grace' });
  assert.equal(pairs(await editor.children(entry.variablesReference)), ['name=Grace', 'options=']);
  assert.is((await editor.evaluate('.form.name get', 'repl')).result, 'Grace');
  const text = await editor.find('Widgets', '.', '.go', 'options', '-text');
  assert.equal([text.value, (await editor.evaluate(text.evaluateName)).result], ['Go', 'Go']);
  await editor.disconnectRequest();
});

check('--keep-alive keeps the widgets', async () => {
  const box = scratch({
    'main.tcl': `${WINDOW}.form.name insert end " L"\npause\n.go invoke\nputs "[.form.name get] $clicks"; exit\n`,
  });
  assert.is((await box.tclrun([...WISH, '--keep-alive'])).exitCode, PAUSED);
  assert.is((await box.tclrun(['resume'])).stdout, 'Ada L 1\n');
});

test.run();
