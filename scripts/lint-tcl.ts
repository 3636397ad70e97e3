// Checks the agent's Tcl: its form, its modules, its names and its side of the protocol.
// An argument names a copy of src to check in its place.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readModules } from './lint/modules.js';
import { checkNames } from './lint/names.js';
import { checkProtocol } from './lint/protocol.js';
import { type File, readStatements, type Report } from './lint/syntax.js';

/** Prettier holds the TypeScript to the same width. */
const LONGEST_LINE = 120;

const folder = process.argv[2] ?? 'src';
const files: File[] = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  .filter((name) => /\.(?:tcl|ts|host|in)$/.test(name))
  .sort()
  .map((name) => join(folder, name))
  .map((path) => ({ path, text: readFileSync(path, 'utf8') }));
const tclFiles = files.filter(({ path }) => path.endsWith('.tcl'));
const lines = new Map(
  tclFiles.flatMap(({ path, text }) => text.split('\n').map((line, index) => [`${path}:${index + 1}`, line])),
);

const problems = new Set<string>();
const report: Report = (place, problem) => void problems.add(`${place}: ${problem}`);

const statements = tclFiles.flatMap((file) => readStatements(file, report));
const modules = readModules(statements, (place) => lines.get(place)?.startsWith(' ') ?? false, report);
checkNames(files, statements, modules, report);
checkProtocol(statements, modules, report);
for (const [place, line] of lines) {
  if (line.length > LONGEST_LINE) report(place, `the line is longer than ${LONGEST_LINE} characters`);
  if (line.includes('tcl::unsupported') && !place.includes('core/undocumented.tcl'))
    report(place, 'what Tcl does not document belongs in core/undocumented.tcl, with a fallback');
}

for (const problem of problems) console.error(problem);
process.exitCode = Number(problems.size > 0);
