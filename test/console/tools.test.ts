import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { withDesign } from '../hosts/support.js';
import { edit } from '../keep-alive/kept.js';
import { startDisplay } from '../support/display.js';
import { lines } from '../support/expectations.js';
import { type Scratch, scratch, twoAtATime } from '../support/index.js';
import { ToolPrompt } from './prompt.js';

const check = twoAtATime(test);
const STA = ['sta', '-no_init', '-no_splash'];
const reports = (box: Scratch) => [box.read('out/paths.rpt'), box.read('out/tally.sdc')];

async function plainSta(change = (script: string) => script) {
  const box = withDesign();
  box.write({ 'timing.tcl': change(box.read('timing.tcl')) });
  return { box, stdout: (await box.run('sta', [...STA.slice(1), '-exit', 'timing.tcl'])).stdout };
}

check("at sta's prompt: ten commands, a look around, and the rest give the reports of a plain run", async () => {
  const [box, want] = [withDesign(), await plainSta()];
  const prompt = await ToolPrompt.open(box, STA);
  const first = await prompt.expect('tclrun timing.tcl --to 10 -q', 'paused');
  assert.match(await prompt.expect('report_checks', /.*/), 'slack (MET)');
  await prompt.expect('get_property [get_clocks core] period', /^2\.0/);
  const second = await prompt.expect('tclrun timing.tcl --from 11 --break record -q', 'paused');
  const third = await prompt.expect('tclrun resume --no-breaks', 'finished');
  assert.is(first + second + third, want.stdout);
  assert.equal(reports(box), reports(want.box));
  await prompt.expect('link_design nothing', '0');
  assert.is(await prompt.close(), 0);
});

check("at sta's prompt, a typo in a loop is mended and nothing runs twice", async () => {
  const [box, want] = [withDesign(), await plainSta()];
  const script = box.read('timing.tcl');
  box.write({ 'timing.tcl': script.replace('record load$load', '$&; if {$load == 0.05} {set_laod 1}') });
  const prompt = await ToolPrompt.open(box, STA);
  const first = await prompt.expect('tclrun timing.tcl', 'invalid command name "set_laod"', { fails: true });
  box.write({ 'timing.tcl': box.read('timing.tcl').replace('set_laod 1', 'list') });
  const second = await prompt.expect('tclrun resume -q', 'finished');
  assert.is(first.slice(0, first.indexOf('invalid command')) + second, want.stdout);
  await prompt.close();
});

check("a shell resumes a stop of sta's console, with what was typed between the calls", async () => {
  const typed = 'set_clock_latency 0.3 [get_clocks core]';
  const want = await plainSta((script) => script.replace('set_input_delay', `${typed}\n$&`));
  const box = withDesign();
  const prompt = await ToolPrompt.open(box, STA);
  await prompt.expect('tclrun timing.tcl --to 10', 'paused');
  await prompt.expect(typed, '');
  await prompt.expect('tclrun resume --to 14', 'paused');
  await prompt.close();
  const { exitCode, stderr } = await box.tclrun(['resume']);
  assert.is(exitCode, 0, stderr);
  assert.match(stderr, 'before its first tclrun');
  assert.equal(reports(box), reports(want.box));
});

check("sta's console resumes a stop that a shell has made", async () => {
  const [box, want] = [withDesign(), await plainSta()];
  await box.tclrun(['timing.tcl', '--host', 'sta', '--break', 'timing.tcl:22']);
  const prompt = await ToolPrompt.open(box, STA);
  await prompt.expect('tclrun resume --no-breaks', 'finished');
  assert.equal(reports(box), reports(want.box));
  await prompt.close();
});

check("at expect's prompt, a spawned process outlives a typo and Ctrl-C", async () => {
  const script = lines(
    'log_user 0',
    'spawn cat',
    'proc say {text} {send "$text\\r"; expect "$text\\r\\n$text\\r\\n"; puts "said $text"}',
    'say one',
    'sya two',
    'while {![info exists go]} {after 10}',
    'say three',
  );
  const box = scratch({ 'main.tcl': script });
  const prompt = await ToolPrompt.open(box, ['expect']);
  const trap = (await prompt.type('trap SIGINT')).result;
  assert.match(await prompt.expect('tclrun main.tcl', /"sya"/, { fails: true }), 'Kept only in this console: spawned');
  edit(box, 'sya', 'say');
  prompt.begin('tclrun resume');
  await prompt.screen.waitFor('said two');
  prompt.screen.send('\x03');
  assert.is((await prompt.end()).result, 'paused');
  await prompt.expect('set go 1; trap SIGINT', trap);
  assert.match(await prompt.expect('tclrun resume', 'finished'), /said three\n$/);
  assert.is(prompt.screen.stdout.match(/said one/g)?.length, 1);
  await prompt.close();
});

check("at magic's prompt, the layout is the one that the user has loaded and changed", async () => {
  const script = lines(
    'proc grow {n} {box 0 0 $n $n; pause; puts [box values]}',
    'grow 4',
    'puts [cellname list window]',
  );
  const prompt = await ToolPrompt.open(scratch({ 'main.tcl': script }), ['magic', '-dnull', '-noconsole']);
  await prompt.type('load mine');
  await prompt.expect('tclrun main.tcl', 'paused');
  await prompt.expect('box values', '0 0 4 4');
  await prompt.type('box 1 1 9 9');
  assert.is(await prompt.expect('tclrun resume', 'finished'), '1 1 9 9\nmine\n');
  await prompt.close('quit -noprompt');
});

check("at wish's prompt, the script's window works between the calls", async () => {
  const display = await startDisplay();
  const script = lines(
    'set clicks 0',
    'proc click {} {incr ::clicks}',
    'pack [button .go -command click]',
    'bind .go <<Add>> {if {%d == 0} bp; incr clicks %d}',
    'proc main {} {.go invoke; pause; .go invoke; puts $::clicks}',
    'main',
  );
  const prompt = await ToolPrompt.open(scratch({ 'main.tcl': script }), ['wish'], display.env);
  await prompt.expect('tclrun main.tcl', 'paused');
  await prompt.expect('update; .go invoke; event generate .go <<Add>> -data 10; set clicks', '12');
  assert.is(await prompt.expect('tclrun resume', 'finished'), '13\n');
  await prompt.expect('winfo viewable .go', '1');
  await prompt.close();
  await display.stop();
});

test.run();
