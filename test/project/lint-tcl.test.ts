import path from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PROJECT, scratch } from '../support/index.js';

/** Lints the real sources with some files added, and returns what it says of each line. */
async function lintWith(files) {
  const box = scratch().copy(path.join(PROJECT, 'src')).write(files);
  const words = ['--import', 'tsx', 'scripts/lint-tcl.ts', box.folder];
  const { exitCode, stderr } = await box.run(process.execPath, words, { cwd: PROJECT });
  assert.is(exitCode, 1);
  return stderr.replaceAll(`${box.folder}/`, '').trim().split('\n');
}

test("the agent's linter finds each fault of form, of a name and of the protocol, and nothing else", async () => {
  const faults = [
    ['set leak 1', 'this set makes a global name: keep it in ::tclrun'],
    ['namespace eval ::tclrun::trial {variable idleTrial 0}', 'idleTrial is never used'],
    ['proc ::tclrun::trial::NeverCalled {} {}', 'NeverCalled is never used'],
    ['proc ::tclrun::trial::lowered {} {}', 'lowered looks like a command for scripts: capitalise it'],
    ['proc ::tclrun::trial::Faulty {} {'],
    ['    global y', 'no globals: use a variable of a module'],
    ['    foreach i $x {if {[expr $i + 1]} {set z 1}}', 'brace the expression'],
    ['    string cat a b', 'Tcl 8.5 has no string cat'],
    [
      '    set t [::tcl::unsupported::representation 1]',
      'what Tcl does not document belongs in core/undocumented.tcl, with a fallback',
    ],
    ['    Absent', 'Absent is no proc of trial'],
    ['    stack::Absent', 'Absent is no proc or variable of stack'],
    ['    stack::FrameFacts x', 'FrameFacts is private to stack'],
    ['    code::MarkOf x', 'trial does not declare that it uses code'],
    ['    Quietly Faulty', 'write Faulty with its module'],
    ['    variable undeclared', 'undeclared is no variable of trial'],
    ['    set ::tclrun::stack::baseDepth 1', 'only stack may write baseDepth'],
    ['    Configure stack::baseDeph 1', 'stack::baseDeph is no setting'],
    ['    Ask finnished', 'finnished is no message of the protocol'],
    ['    Tell warning', 'warning takes these words: text'],
    ['}'],
  ];
  const found = await lintWith({
    'trial/module.tcl': '::tclrun::Module trial {uses stack}',
    'trial/a.tcl': faults.map(([line]) => line).join('\n'),
    'trial/b.tcl': 'proc ::tclrun::trial::Faulty {} {}',
    'trial/c.ts': "const emitted = '::tclrun::driver::Renamed';",
    'circle.tcl': '::tclrun::Module circle {uses circle}',
  });
  const expected = [
    ...faults.flatMap(([, problem], index) => (problem ? [`trial/a.tcl:${index + 1}: ${problem}`] : [])),
    'trial/b.tcl:1: Faulty is already defined at trial/a.tcl:5',
    'trial/c.ts:1: Renamed is no proc or variable of driver',
    'circle.tcl:1: the module circle depends on itself',
  ];
  assert.equal(found.sort(), expected.sort());
});

test('it finds a call of the protocol that the agent does not take', async () => {
  const found = await lintWith({ 'agent/main/zz.tcl': 'if 1 {\n    proc ::tclrun::main::SetGlobal {name} {}\n}' });
  assert.equal(found, ['agent/main/zz.tcl:2: SetGlobal must take these words: name value']);
});

test.run();
