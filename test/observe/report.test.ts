import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { REFUSED, scratch, twoAtATime } from '../support/index.js';
import { tclVersion } from '../support/tcl-version.js';

const test = suite('report');
const check = twoAtATime(test);

const SCRIPT = `# </td><script>document.title = 'broken'</script>
tclrun::transient password pin
set password $env(PASSWORD)
set pin 918273
set url "db://me:$password@db"
set plain $env(PLAIN)
proc login {word note} {
  set local "<img src=x onerror=alert(1)>$note"
  tclrun::log -stack debug "trying $word with $note"
  tclrun::vars word note
  checkpoint inside
  if {$note eq "stop"} pause
  error "refused $word and $note"
}
login $password $plain
puts never
`;
const withoutIndentation = (page) => page.replace(/>\n\s*</g, '><');
const env = { PASSWORD: 'hunter2x', PLAIN: 'plainvalue' };

check('a browser shows the failure, with text as text and no transient value', async () => {
  const box = scratch({ 'a.tcl': SCRIPT });
  await box.tclrun(['a.tcl', '--', 'hunter2x', 'argumentvalue'], { env });
  assert.is((await box.tclrun(['report', '--output', 'r.html'])).exitCode, 0);
  assert.not.match(box.read('r.html'), /hunter2x|918273/);
  const flags = [
    '--headless',
    '--no-sandbox',
    '--disable-gpu',
    '--disable-background-networking',
    `--user-data-dir=${box.path('browser')}`,
  ];
  const { stdout } = await box.run('chromium', [...flags, '--dump-dom', `file://${box.path('r.html')}`]);
  const page = withoutIndentation(stdout);
  assert.match(page, '<title>a.tcl: failed</title>');
  assert.not.match(page, /<(?:script|img|link)/);
  for (const text of [
    'refused &lt;transient&gt; and plainvalue',
    '<th>local</th><td>&lt;img src=x onerror=alert(1)&gt;plainvalue</td>',
    '<th>plain</th><td>plainvalue</td>',
    'trying &lt;transient&gt; with plainvalue',
    'checkpoint 1',
    `with Tcl ${tclVersion()}`,
    'argumentvalue',
  ])
    assert.match(page, text);
  const states = [...page.split('id="script"')[1]!.matchAll(/<tr class="(\w+)[^>]*><td class="number">(\d+)</g)].map(
    ([, state, line]) => `${line} ${state}`,
  );
  assert.equal(states.slice(12, 15), ['14 ran', '15 failed', '16 remains']);

  await box.tclrun(['report', '--output', 'r.html', '--no-values']);
  assert.not.match(box.read('r.html'), /hunter2x|918273|plainvalue|argumentvalue/);
  assert.match(box.read('r.html'), 'refused … and …');
  assert.is((await box.tclrun(['report', '--output', 'absent/r.html'])).exitCode, REFUSED);
});

check('the saved frames of a paused run show no copy of a transient value', async () => {
  const box = scratch({ 'a.tcl': SCRIPT });
  await box.tclrun(['a.tcl'], { env: { ...env, PLAIN: 'stop' } });
  await box.tclrun(['report', '--output', 'r.html']);
  assert.match(withoutIndentation(box.read('r.html')), '<th>note</th><td>stop</td>');
  assert.match(box.read('r.html'), 'stopped here');
  assert.not.match(box.read('r.html'), 'hunter2x');
});

test.run();
