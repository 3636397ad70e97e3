// Makes the man page, in roff, from the commands and the topics that help shows.
import type { Command } from '@oclif/core';
import type { CommandClass, Commands } from '../src/cli/base.js';
import * as reference from '../src/cli/reference.js';

/** Text that roff prints as it is. Hyphens and quotes stay ASCII, so that an example can be pasted. */
function escaped(text: string): string {
  return text
    .replaceAll('\\', '\\e')
    .replaceAll('-', '\\-')
    .replaceAll("'", '\\(aq')
    .replace(/`([^`]*)`/g, '\\fB$1\\fR')
    .replace(/[^\0-\x7f]/gu, (letter) => `\\[u${letter.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}]`)
    .replace(/^\./gm, '\\&.');
}

const paragraph = (text: string): string[] => ['.PP', escaped(text)];
const item = (term: string, text: string): string[] => ['.TP', escaped(term), escaped(text)];
const verbatim = (lines: string[]): string[] => ['.PP', '.nf', ...lines.map(escaped), '.fi'];

function topic({ title, rows, notes = [] }: reference.Topic, heading = '.SH'): string[] {
  return [
    `${heading} "${heading === '.SH' ? title.toUpperCase() : title}"`,
    ...rows.flatMap(([term, text]) => item(term, text)),
    ...notes.flatMap(paragraph),
  ];
}

function flagItem([name, flag]: [string, Command.Flag.Any]): string[] {
  const value = flag.type === 'option' ? ` ${flag.helpValue ?? flag.options?.join('|')}` : '';
  return item(`${flag.char ? `\`-${flag.char}\`, ` : ''}\`--${name}\`${value}`, flag.summary ?? '');
}

function section(id: string, { summary, description, args = {}, flags = {}, examples = [] }: CommandClass): string[] {
  const words = Object.entries(args).map(([name, { required }]) => (required ? name : `[${name}]`).toUpperCase());
  return [
    `.SS "${['tclrun', id, ...words].join(' ')}"`,
    escaped([summary, description].filter(Boolean).join(' ')),
    ...Object.entries(args).flatMap(([name, each]) => item(name.toUpperCase(), each.description ?? '')),
    ...Object.entries(flags)
      .filter(([, { hidden }]) => !hidden)
      .flatMap(flagItem),
    ...verbatim(examples.map((example) => (typeof example === 'string' ? example : example.command))),
    ...(reference.JSON_FIELDS[id] ?? []).flatMap((fields) =>
      topic({ ...fields, title: `tclrun ${id}: ${fields.title}` }, '.SS'),
    ),
  ];
}

export function manPage(commands: Commands, { version, description }: Record<string, string>): string {
  const lines = [
    `.TH TCLRUN 1 "" "tclrun ${version}" "User Commands"`,
    '.nh',
    '.ad l',
    '.SH NAME',
    `tclrun \\- ${description}`,
    '.SH SYNOPSIS',
    ...verbatim(reference.USAGE).slice(1),
    '.SH EXAMPLES',
    ...verbatim(reference.FIRST_STEPS).slice(1),
    '.SH COMMANDS',
    ...reference.inReadingOrder(Object.keys(commands)).flatMap((id) => section(id, commands[id]!)),
    ...[reference.POSITIONS, reference.EXIT_CODES, reference.ENVIRONMENT].flatMap((each) => topic(each)),
    '.SH "SEE ALSO"',
    '.BR tclsh (1)',
  ];
  return `${lines.join('\n')}\n`;
}
