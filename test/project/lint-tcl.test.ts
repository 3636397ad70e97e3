import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PROJECT, scratch } from '../support/index.js';

test("the agent's linter finds each fault, at any depth, and nothing else", async () => {
  const box = scratch({
    'agent.tcl': `set leak 1
      namespace eval ::tclrun {
        variable fine [expr {1 + 1}]
        proc A {x} {
          global y
          foreach i $x { if {[expr $i + 1]} { set z 1 } }
          while $x {}
          puts "open
        }
      }
      proc ::tclrun::fine {} {}`,
  });
  const { exitCode, stderr } = await box.run(process.execPath, ['--import', 'tsx', 'scripts/lint-tcl.ts', box.folder], {
    cwd: PROJECT,
  });
  assert.is(exitCode, 1);
  assert.equal(stderr.match(/(?<=\.tcl:)\d+: \w+/g), ['1: this', '5: no', '6: brace', '7: brace', '8: missing']);
});

test("it finds the agent's names that are doubled, missing, unused or public by accident", async () => {
  const box = scratch({
    'a.tcl': [
      'namespace eval ::tclrun {',
      '    variable idle 0',
      '    variable busy 0',
      '}',
      'proc ::tclrun::Twice {} {trace add variable ::tclrun::busy write ::tclrun::Gone}',
      '# Spare is only named here.',
      'proc ::tclrun::Spare {} {return [Absent]}',
      'proc ::tclrun::helper {} {}',
      'proc ::tclrun::pause {} {}',
      'proc ::tclrun::Called {} {}',
    ].join('\n'),
    'b.tcl': 'proc ::tclrun::Twice {} {}',
    'c.ts': "await agent.call('Called');\nawait agent.call('Renamed', 1);",
  });
  const { exitCode, stderr } = await box.run(process.execPath, ['--import', 'tsx', 'scripts/lint-tcl.ts', box.folder], {
    cwd: PROJECT,
  });
  assert.is(exitCode, 1);
  assert.equal(stderr.replaceAll(`${box.folder}/`, '').trim().split('\n').sort(), [
    'a.tcl:2: idle is never used',
    'a.tcl:5: Gone is no proc of the agent',
    'a.tcl:7: Absent is no proc of the agent',
    'a.tcl:7: Spare is never used',
    'a.tcl:8: helper would be public: capitalise it',
    'b.tcl:1: Twice is already defined at a.tcl:5',
    'c.ts:2: Renamed is no proc of the agent',
  ]);
});

test.run();
