import { readFileSync } from 'node:fs';
import { Args } from '@oclif/core';
import { assetPath } from '../src/assets.js';
import { BaseCommand } from '../src/cli/base.js';
import { idleFlags } from '../src/cli/flags.js';
import { STDOUT, write } from '../src/cli/output.js';

export default class Completion extends BaseCommand {
  static override summary = 'Print a script that lets your shell complete commands, flags, run ids and labels.';
  static override examples = [
    'source <(tclrun completion bash)',
    'source <(tclrun completion zsh)',
    'tclrun completion fish | source',
  ];
  static override args = {
    shell: Args.string({ description: 'One of bash, zsh and fish.', options: ['bash', 'zsh', 'fish'], required: true }),
  };
  static override flags = idleFlags;

  async run(): Promise<void> {
    const { args } = await this.parse(Completion);
    write(STDOUT, readFileSync(assetPath(`cli/completion/tclrun.${args.shell}`)));
  }
}
