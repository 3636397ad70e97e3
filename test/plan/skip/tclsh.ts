import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { assetPath } from '../../../src/assets.js';
import { takeSkipped } from '../../../src/plan/skip/index.js';
import { procName } from '../../../src/protocol/index.js';
import { formatValue, parseDict } from '../../../src/tcl/list.js';
import { Source } from '../../../src/tcl/source.js';
import { scratch } from '../../support/scratch.js';

const SERVER = String.raw`
source ${formatValue([assetPath('agent/core/module.tcl')])}
source ${formatValue([assetPath('plan/skip/skip.tcl')])}
apply {{} {
  while {[gets stdin line] >= 0} {
    lassign [encoding convertfrom utf-8 [binary format H* $line]] file script
    info script $file
    set code [catch {uplevel #0 $script} result]
    binary scan [encoding convertto utf-8 $result] H* hex
    chan puts stderr "$code $hex"
  }
}}`;

const DUMP = String.raw`apply {{} {
  set all {}
  foreach name [concat [info vars ::*] [info vars ::n::*]] {
    if {[regexp {^::(arg[cv]0?|env|auto_\w+|tcl_\w+|error\w+)$} $name]} continue
    if {[array exists $name]} {
      foreach {key value} [array get $name] {dict set all [string range $name 2 end]($key) $value}
    } elseif {[info exists $name]} {dict set all [string range $name 2 end] [set $name]}
  }
  return $all
}}`;

/** A real tclsh in a folder of its own. */
export function start(files) {
  const box = scratch(files);
  const child = spawn('tclsh', [scratch({ 'server.tcl': SERVER }).path('server.tcl')], { cwd: box.folder });
  const answers = createInterface(child.stderr)[Symbol.asyncIterator]();
  let output = '';
  child.stdout.on('data', (chunk) => (output += chunk));
  const closed = new Promise((resolve) => child.on('close', resolve));
  const send = async (script, file = '') => {
    host.calls++;
    child.stdin.write(`${Buffer.from(formatValue([file, script])).toString('hex')}\n`);
    const [code, result] = (await answers.next()).value.split(' ');
    return { ok: code === '0', result: Buffer.from(result, 'hex').toString() };
  };
  const host = {
    calls: 0,
    evaluate: (script) => send(script),
    call: (name, ...words) => send(formatValue([procName(name), ...words])),
    read: (path) => new Source(readFileSync(path, 'utf8'), path),
    run(source, { start, end }, namespace) {
      const script = source.text.slice(start, end);
      return send(namespace === '::' ? script : formatValue(['namespace', 'eval', namespace, script]), source.path);
    },
  };
  const variables = async () => Object.fromEntries(parseDict((await send(DUMP)).result));
  const stop = async () => (child.stdin.end(), await closed, output);
  return { box, host, variables, stop };
}

/** Skips all of a script, and gives what is left. `question` is evaluated afterwards. */
export async function skipAll(script, { files = {}, before = '', question = '', given = undefined } = {}) {
  const { box, host, variables, stop } = start({ ...files, 'main.tcl': script });
  const contents = box.contents();
  try {
    await host.evaluate(before);
    const source = host.read(box.path('main.tcl'));
    const report = await takeSkipped(source, source.outline.starts.length, host, given);
    const { calls } = host;
    return {
      ...report,
      calls,
      variables: await variables(),
      answer: (await host.evaluate(question)).result,
      output: await stop(),
      contents: [contents, box.contents()],
    };
  } finally {
    await stop();
  }
}
