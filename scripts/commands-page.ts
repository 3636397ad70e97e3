// Makes docs/commands.md from the commands' manifest and the topics that help shows.
import type { Command } from '@oclif/core';
import { ENVIRONMENT, EXIT_CODES, inReadingOrder, JSON_FIELDS, POSITIONS, type Topic } from '../src/cli/reference.js';

type Commands = Record<string, Command.Cached>;

const code = (text: string): string => `\`${text}\``;

/** Help's text is plain. */
const marked = (text = ''): string =>
  text.replace(/(?<=^|\s)--(?:[a-z][a-z-]*)?(?=[\s,.:]|$)|tclrun::\w+|eval \[.*\]/g, code);

function table(columns: string[], rows: string[][]): string[] {
  if (rows.length === 0) return [];
  return [
    [columns, columns.map(() => '---'), ...rows]
      .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
      .join('\n'),
  ];
}

function topic({ title, columns, rows, notes = [] }: Topic, heading = '##'): string[] {
  return [`${heading} ${title}`, ...table(columns, rows), ...notes];
}

function flagRow(flag: Command.Flag.Cached): string[] {
  const value = flag.type === 'option' ? ` ${flag.helpValue ?? flag.options?.join('|')}` : '';
  const notes = [flag.type === 'option' && flag.multiple && 'Repeatable.', flag.required && 'Required.'].filter(
    Boolean,
  );
  return [
    `${flag.char ? `${code(`-${flag.char}`)}, ` : ''}${code(`--${flag.name}${value}`)}`,
    [marked(flag.summary).replace(/\.?$/, '.'), ...notes].join(' '),
  ];
}

/** A flag is described once. Later commands that take it in the same sense only name it. */
function section(
  { id, summary, description, args, flags, examples = [] }: Command.Cached,
  described: Set<string>,
): string[] {
  const words = Object.values(args).map(({ name, required }) =>
    required ? name.toUpperCase() : `[${name.toUpperCase()}]`,
  );
  const argumentRows = Object.values(args).map((each) => [code(each.name.toUpperCase()), marked(each.description)]);
  const isKnown = (flag: Command.Flag.Cached): boolean => described.has(String(flagRow(flag)));
  const shown = Object.values(flags).filter(({ hidden }) => !hidden);
  const known = shown.filter(isKnown);
  const rows = shown.filter((flag) => !isKnown(flag)).map(flagRow);
  for (const row of rows) described.add(String(row));
  return [
    `## ${['tclrun', id, ...words].join(' ')}`,
    [summary, description].filter(Boolean).map(marked).join(' '),
    ...table(['Word', 'Means'], [...argumentRows, ...rows]),
    ...(known.length > 0 ? [`As above: ${known.map(({ name }) => code(`--${name}`)).join(', ')}.`] : []),
    ...(examples.length > 0 ? [['```sh', ...examples, '```'].join('\n')] : []),
    ...(JSON_FIELDS[id] ?? []).flatMap((fields) => topic(fields, '###')),
  ];
}

export function commandsPage(commands: Commands): string {
  const described = new Set<string>();
  const blocks = [
    '<!-- Made by `npm run manifest` from commands/ and src/cli/reference.ts. Edit those. -->',
    '# Commands',
    '`tclrun COMMAND --help` shows each of these. The newest run is the one that changed last.',
    ...inReadingOrder(Object.keys(commands)).flatMap((id) => section(commands[id]!, described)),
    ...[POSITIONS, EXIT_CODES, ENVIRONMENT].flatMap((each) => topic(each)),
  ];
  return `${blocks.join('\n\n')}\n`;
}
