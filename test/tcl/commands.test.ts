import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { commandsThatNeedRewriting, isAddedSubcommand, traitsOf, unfollowedCommands } from '../../src/tcl/commands.js';
import { scratch } from '../support/index.js';

test('the table lists every command that is built into this tclsh', async () => {
  // The procs come from Tcl's script library.
  const box = scratch({ 'list.tcl': 'foreach name [info commands] {if {$name ni [info procs]} {puts $name}}' });
  const builtIn = (await box.tclsh(['list.tcl'])).stdout.trim().split('\n');
  const followed = builtIn.filter((name) => !unfollowedCommands().includes(name));
  assert.equal(followed.sort(), ['after', 'exec', 'vwait']);
});

test('an unknown name has no traits, even one that every JavaScript object has', () => {
  for (const name of ['report_timing', 'toString', '__proto__', undefined]) assert.equal(traitsOf(name), {});
});

test('constructs need rewriting, and plain commands do not', () => {
  const needs = (name) => commandsThatNeedRewriting().includes(name);
  assert.equal(['foreach', 'uplevel', 'puts', 'apply'].filter(needs), ['foreach', 'uplevel']);
});

test('a prefix of a core subcommand is not an added one', () => {
  assert.equal(
    ['length', 'len', 'shout'].filter((name) => isAddedSubcommand('string', name)),
    ['shout'],
  );
});

test.run();
