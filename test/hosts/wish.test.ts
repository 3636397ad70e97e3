import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PAUSED, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);
const WISH = ['f.tcl', '--host', 'wish'];

/** Runs a test with a display of its own. Xvfb picks a free one, and writes its number when it is ready. */
function withDisplay(body: (options: { env: { DISPLAY: string } }) => Promise<void>) {
  return async () => {
    const server = spawn('Xvfb', ['-displayfd', '3', '-nolisten', 'tcp', '-noreset'], {
      stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
    });
    try {
      await once(server, 'spawn');
      const [number] = await once(server.stdio[3] as Readable, 'data');
      await body({ env: { DISPLAY: `:${String(number).trim()}` } });
    } finally {
      server.kill();
    }
  };
}

check(
  "widgets are named as lost, under tclsh too, and wish keeps Tk's settings",
  withDisplay(async (options) => {
    const box = scratch({
      'f.tcl': `package require Tk; font create big -size 30; wm title . Mine
        grid columnconfigure . 0 -weight 3; pack propagate . 0; bindtags . mine
        foreach name {a b c d e f g} {label .$name}
        pause
        puts "[font configure big -size] [wm title .] [winfo children .]"
        puts "[winfo class .] [grid columnconfigure . 0 -weight] [pack propagate .] [bindtags .]"; destroy .`,
    });
    for (const host of ['tclsh', 'wish']) {
      const { stderr } = await box.tclrun(['f.tcl', '--host', host], options);
      assert.match(stderr, /the Tk widgets \.a, \.b, \.c, \.d, \.e and 2 more\. To keep widgets.*--keep-alive/);
      assert.not.match(stderr, 'written in C');
    }
    const resumed = await box.tclrun(['resume'], options);
    assert.equal([resumed.exitCode, resumed.stdout], [0, '30 Mine \nF.tcl 3 0 mine\n'], resumed.stderr);
    assert.is((await box.tclrun(['hosts', '--check', 'wish'], options)).exitCode, 0);
  }),
);

check(
  '--keep-alive keeps the widgets over a stop in the event loop',
  withDisplay(async (options) => {
    const box = scratch({
      'f.tcl': `entry .e; .e insert 0 typed
        proc look {} {if {[file exists go]} {puts [.e get]; destroy .} else {after 20 look}}
        after idle {pause; look}`,
    });
    const paused = await box.tclrun([...WISH, '--keep-alive'], options);
    assert.is(paused.exitCode, PAUSED, paused.stderr);
    const resumed = await box.write({ go: '' }).tclrun(['resume'], options);
    assert.equal([resumed.exitCode, resumed.stdout], [0, 'typed\n'], resumed.stderr);
  }),
);

check(
  'a signal stops an idle program, also when its image is worth waiting for',
  withDisplay(async (options) => {
    const box = scratch({ 'f.tcl': 'label .l; image create photo\nafter idle {set clicks 3; puts up}\n' });
    const running = box.start(WISH, options);
    await running.waitFor('up');
    running.killGroup('SIGTERM');
    assert.is((await running.ended).exitCode, PAUSED, running.stderr);
    assert.match((await box.tclrun(['show'])).stdout, /clicks\W+3/);
  }),
);

test.run();
