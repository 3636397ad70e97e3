import { type Command, Config, Help, settings } from '@oclif/core';
import { assetPath } from '../assets.js';
import { print } from './output.js';
import { ENVIRONMENT, EXIT_CODES, FIRST_STEPS, JSON_FIELDS, POSITIONS, type Topic, USAGE } from './reference.js';

const withoutTicks = (text: string): string => text.replaceAll('`', '');

class PlainHelp extends Help {
  protected override log(...lines: string[]): void {
    print(lines);
  }

  override formatRoot(): string {
    const atPrompt = (lines: string[]): string => lines.map((line) => `$ ${line}`).join('\n');
    return [
      this.config.pjson.description,
      this.section('USAGE', atPrompt(USAGE)),
      this.section('EXAMPLES', atPrompt(FIRST_STEPS)),
    ].join('\n\n');
  }

  protected override formatCommand(command: Command.Loadable): string {
    const { id, flags } = command;
    const topics = [
      ...(flags.to ? [POSITIONS] : []),
      ...(flags.autosave ? [EXIT_CODES, ENVIRONMENT] : []),
      ...(JSON_FIELDS[id] ?? []),
    ];
    return [super.formatCommand(command), ...topics.map((topic) => this.formatReference(topic))].join('\n\n');
  }

  private formatReference({ title, rows, notes = [] }: Topic): string {
    const list = this.renderList(
      rows.map((row) => row.map(withoutTicks)),
      { indentation: 2 },
    );
    return this.section(
      title.toUpperCase(),
      [list, ...notes.map((note) => this.wrap(withoutTicks(note), 2))].join('\n\n'),
    );
  }
}

function loadConfig(): Promise<Config> {
  settings.enableAutoTranspile = false;
  return Config.load({ root: assetPath('..'), userPlugins: false, devPlugins: false });
}

/** Help comes from oclif.manifest.json. */
export async function showHelp(command?: string): Promise<void> {
  await new PlainHelp(await loadConfig(), { stripAnsi: Boolean(process.env.NO_COLOR) }).showHelp(
    command ? [command] : [],
  );
}

export async function showVersion(): Promise<void> {
  print(`tclrun ${(await loadConfig()).version}`);
}
