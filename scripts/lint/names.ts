// Checks each use of one of the agent's procs and variables. Tcl would notice a wrong name only when that line runs.
import { CORE, type Module, type Modules } from './modules.js';
import type { File, Report, Statement } from './syntax.js';

/** What scripts may call. It can never shrink, so a new name must be added here on purpose. */
const SCRIPT_COMMANDS = new Set(['bp', 'checkpoint', 'dir', 'log', 'on', 'pause', 'transient', 'vars']);

/** In ::tclrun without a definition of their own: Tcl's commands that were moved there, and child interpreters. */
const MOVED_IN = new Set(['apply', 'trace', 'keeper']);
/** Namespaces under ::tclrun that hold commands, and are no modules. */
const HOLDERS = new Set(['hook', 'real', 'spare', 'tcl']);

const PROC_NAME = /^[A-Z][a-z]\w*$/;
const FULL_NAME = /tclrun::(?:(\w+)::)?([A-Za-z]\w*)\b(?!::)/g;
const RELATIVE_PROC = /(?<![\w:])([a-z]+)::([A-Z][a-z]\w*)/g;
const WRITES = new Set(['set', 'incr', 'append', 'lappend', 'lset', 'unset']);

function withoutComments({ path, text }: File): string {
  return text.replace(path.endsWith('.ts') ? /^ *(?:\/\/|\/?\*).*/gm : /^ *#.*/gm, '');
}

/** What is wrong with a use of a name of `home`. `user` is absent for TypeScript and profiles. */
function accessProblem({ byName, core }: Modules, user: Module | undefined, home: string, name: string): string | void {
  const module = byName.get(home);
  if (!module) return HOLDERS.has(home) ? undefined : `${home} is no module of the agent`;
  const isProc = module.procs.has(name);
  if (!isProc && !module.variables.has(name)) {
    const isStable = [...byName.values()].some(({ stable }) => stable.includes(name));
    if (module === core && (isStable || byName.has(name) || HOLDERS.has(name) || MOVED_IN.has(name))) return;
    return `${name} is no proc or variable of ${home || 'the core'}`;
  }
  if (module === user || module === core) return;
  if (user && !user.uses.includes(home)) return `${user.name || 'the core'} does not declare that it uses ${home}`;
  const offered = isProc ? [...module.public, ...module.stable] : [...module.readable, ...module.settings];
  if (!offered.includes(name)) return `${name} is private to ${home}`;
}

function checkQualifiedNames(file: File, modules: Modules, report: Report): void {
  const user = modules.of(file.path);
  const isTcl = file.path.endsWith('.tcl');
  const text = withoutComments(file);
  const uses = [...text.matchAll(FULL_NAME), ...(isTcl ? text.matchAll(RELATIVE_PROC) : [])];
  for (const { 1: home = CORE, 2: name = '', index } of uses) {
    const problem = accessProblem(modules, isTcl ? user : undefined, home, name);
    if (problem) report(`${file.path}:${text.slice(0, index).split('\n').length}`, problem);
  }
}

function writtenVariables([command = '', ...rest]: string[]): string[] {
  if (command === 'dict' || command === 'array') return WRITES.has(rest[0] ?? '') ? rest.slice(1, 2) : [];
  if (command === 'unset') return rest;
  return WRITES.has(command) && (command !== 'set' || rest.length > 1) ? rest.slice(0, 1) : [];
}

function checkSettings({ words, place }: Statement, user: Module, { byName, core }: Modules, report: Report): void {
  for (const word of words.filter((_, index) => index % 2 === 1)) {
    const [, home = CORE, name = ''] = /^(?:(\w+)::)?(\w+)$/.exec(word) ?? [];
    const isSetting = home === CORE ? core.variables.has(name) : byName.get(home)?.settings.includes(name);
    if (!isSetting) report(place, `${word} is no setting`);
    else if (home !== CORE && !user.uses.includes(home))
      report(place, `${user.name} does not declare that it uses ${home}`);
  }
}

function checkStatement(statement: Statement, user: Module, modules: Modules, report: Report): void {
  const { words, place, scope } = statement;
  const [command = '', first = ''] = words;
  if (PROC_NAME.test(command) && !user.procs.has(command) && !modules.core.procs.has(command)) {
    report(place, `${command} is no proc of ${user.name || 'the core'}`);
  }
  // These two look the name up in the core, and not in their caller's module.
  const passed = command === 'Quietly' ? first : command === 'Watch' ? (words[3] ?? '') : '';
  if (PROC_NAME.test(passed) && !modules.core.procs.has(passed)) report(place, `write ${passed} with its module`);
  if (scope === 'proc' && command === 'variable' && /^\w+$/.test(first) && !user.variables.has(first)) {
    report(place, `${first} is no variable of ${user.name || 'the core'}`);
  }
  for (const variable of writtenVariables(words)) {
    const [, home = CORE, name] = /^::tclrun::(?:(\w+)::)?(\w+)/.exec(variable) ?? [];
    if (name !== undefined && home !== user.name) report(place, `only ${home || 'the core'} may write ${name}`);
  }
  if (command === 'Configure' && !statement.expands) checkSettings(statement, user, modules, report);
}

function checkAllAreUsed(files: File[], { byName }: Modules, report: Report): void {
  const counts = new Map<string, number>();
  for (const file of files) {
    const text = withoutComments(file).replace(/^(::tclrun::Module) [^]*?^\}/m, '$1');
    for (const word of text.match(/\w+/g) ?? []) counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  for (const { procs, variables, stable } of byName.values()) {
    for (const [name, { place }] of procs) {
      if (SCRIPT_COMMANDS.has(name)) continue;
      if (/^[a-z]/.test(name)) report(place, `${name} looks like a command for scripts: capitalise it`);
      else if (counts.get(name) === 1 && !stable.includes(name)) report(place, `${name} is never used`);
    }
    for (const [name, place] of variables) if (counts.get(name) === 1) report(place, `${name} is never used`);
  }
}

export function checkNames(files: File[], statements: Statement[], modules: Modules, report: Report): void {
  for (const file of files) checkQualifiedNames(file, modules, report);
  for (const statement of statements) {
    const user = modules.of(statement.path);
    if (user) checkStatement(statement, user, modules, report);
  }
  checkAllAreUsed(files, modules, report);
}
