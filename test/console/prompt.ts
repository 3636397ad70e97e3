import { mkdirSync, symlinkSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { type Background, CLI, type RunOptions, type Scratch } from '../support/index.js';

/** The environment in which `exec tclrun` finds this checkout. */
export function withTclrunOnPath(box: Scratch, env: RunOptions['env'] = {}) {
  if (!box.exists('.bin')) {
    mkdirSync(box.path('.bin'));
    symlinkSync(CLI, box.path('.bin/tclrun'));
  }
  return { ...env, PATH: `${box.path('.bin')}:${process.env.PATH}`, HOME: box.folder, NO_COLOR: '1' };
}

/** A tool's own prompt on a real terminal, with the command `tclrun` defined. */
export class ToolPrompt {
  private constructor(readonly screen: Background) {}

  static async open(box: Scratch, [program, ...args] = ['tclsh'], env: RunOptions['env'] = {}) {
    const prompt = new ToolPrompt(box.terminal(args, { program, columns: 500, env: withTclrunOnPath(box, env) }));
    await prompt.screen.waitFor(/(?:%|>) $/);
    await prompt.expect('eval [exec tclrun console]', '');
    return prompt;
  }

  /** Types a command. Its marks are spelt so that the echo of the line does not hold them. */
  begin(command: string) {
    this.screen.send(`puts \\102EGIN; puts "\\105ND [catch {${command}} ::typed] $::typed\\117VER"; unset ::typed\r`);
  }

  async end() {
    const shown = (await this.screen.waitFor('OVER')).replaceAll('\r', '');
    const [, printed = '', code, result = ''] =
      /(?:^|.*BEGIN\n)(.*)END (\d) (.*)OVER$/s.exec(shown.replace(/^.*BEGIN\n/s, '')) ?? [];
    return { printed, result, hasFailed: code === '1' };
  }

  type(command: string) {
    this.begin(command);
    return this.end();
  }

  /** Returns all that the command has printed. */
  async expect(command: string, wanted: string | RegExp, { fails = false } = {}) {
    const { printed, result, hasFailed } = await this.type(command);
    const report = `${command} gave: ${result}\n${printed}`;
    assert.is(hasFailed, fails, report);
    if (typeof wanted === 'string') assert.is(result, wanted, report);
    else assert.match(result, wanted, report);
    return printed;
  }

  async close(command = 'exit') {
    this.screen.send(`${command}\r`);
    return (await this.screen.ended).exitCode;
  }
}
