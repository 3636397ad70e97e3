import { Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base.js';
import { idleFlags, jsonFlag } from '../src/cli/flags.js';
import { offer } from '../src/cli/offers.js';
import { print, printJson, say } from '../src/cli/output.js';
import { listProfiles } from '../src/hosts/listing.js';
import { table } from '../src/inspect/table.js';

export default class Hosts extends BaseCommand {
  static override summary = 'List the host profiles, or try a stop and resume in one.';
  static override examples = [
    'tclrun hosts',
    'tclrun hosts --check yosys',
    'tclrun hosts --check dc_shell --design load.tcl',
  ];
  static override flags = {
    check: Flags.string({
      summary: 'Stop and resume a small script in this host. It takes what --host takes.',
      helpValue: 'HOST',
    }),
    design: Flags.string({
      summary: 'For --check: a script that loads a design, which must then survive the stop.',
      helpValue: 'FILE',
      dependsOn: ['check'],
    }),
    ...jsonFlag,
    ...idleFlags,
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Hosts);
    if (flags.check !== undefined) return this.check(flags.check, flags.design, flags.json);
    const hosts = listProfiles();
    if (flags.json)
      return printJson({
        hosts: hosts.map(({ name, summary, program, support }) => ({ name, summary, program, support })),
      });
    const rows = hosts.map(({ name, program, keeps, support, summary }) => [
      name,
      program ?? 'not on PATH',
      keeps,
      support,
      summary,
    ]);
    const untried = hosts.find(({ support, program }) => support === 'untried' && program);
    const trial = untried ? `: ${offer(['hosts', '--check', untried.name])}` : ' --check, where its tool is installed.';
    print([
      ...table([['NAME', 'PROGRAM', 'KEEPS', 'SUPPORT', 'TOOL'], ...rows]),
      '',
      `An untried profile was written from documentation. Try one with${trial}`,
    ]);
  }

  private async check(name: string, design: string | undefined, isJson: boolean): Promise<void> {
    const check = await (await import('../src/session/host-check.js')).checkHost(name, design);
    if (check.problem !== undefined) process.exitCode = 1;
    if (isJson) return printJson(check);
    print(check.passed.map((claim) => `ok: ${name} ${claim}`));
    if (check.problem !== undefined) say(`${check.output}The check of ${name} failed: ${check.problem}`);
    else if (!check.coversToolState)
      print(
        "The tool's own state was not checked. That needs a probe in the profile, and --design with a script that loads a design.",
      );
  }
}
