// The tclsh on PATH, changed before the agent starts, so that what other versions lack can be shown on any one.
import { chmodSync } from 'node:fs';
import { execaSync } from 'execa';
import { scratch } from '../support/index.js';

/** An environment in which `tclsh` evaluates `changes` first. */
export function disguisedTclsh(changes: string) {
  const real = execaSync('tclsh', { input: 'puts [info nameofexecutable]' }).stdout;
  const box = scratch();
  box.write({
    'start.tcl': `${changes}\nset argv [lassign $argv argv0]\nincr argc -1\nsource $argv0\n`,
    tclsh: `#!/bin/sh\nexec '${real}' '${box.path('start.tcl')}' "$@"\n`,
  });
  chmodSync(box.path('tclsh'), 0o755);
  return { PATH: `${box.folder}:${process.env.PATH}` };
}
