// Reads the agent's modules: what each declares, and what it defines. src/agent/core/module.tcl explains the form.
import { dirname } from 'node:path';
import { parseDict, parseList } from '../../src/tcl/list.js';
import type { Report, Statement } from './syntax.js';

/** The name of the core, which is ::tclrun itself. */
export const CORE = '';

export interface Module {
  name: string;
  place: string;
  uses: string[];
  public: string[];
  stable: string[];
  readable: string[];
  settings: string[];
  /** Each proc or alias, with its place. An alias has no formals. */
  procs: Map<string, { place: string; formals?: string[] }>;
  /** Each variable, with its place. */
  variables: Map<string, string>;
}

export interface Modules {
  byName: Map<string, Module>;
  core: Module;
  /** The module that a Tcl file belongs to: the one that it declares, or else the one of its folder. */
  of(path: string): Module | undefined;
}

function declared(name: string, place: string, declaration = ''): Module {
  const fields = parseDict(declaration);
  const list = (key: string): string[] => parseList(fields.get(key) ?? '');
  return {
    name,
    place,
    uses: list('uses'),
    public: list('public'),
    stable: list('stable'),
    readable: list('readable'),
    settings: list('settings'),
    procs: new Map(),
    variables: new Map(),
  };
}

/** The full name of the command that a statement outside any proc defines. */
function definedCommand({ words: [name, first, second, third] }: Statement): string | undefined {
  if (name === 'proc') return first;
  return name === 'interp' && first === 'alias' && second === '' ? third : undefined;
}

function addDefinition(module: Module, statement: Statement, isConditional: boolean, report: Report): void {
  const { words, place, scope } = statement;
  if (scope === 'namespace' && words[0] === 'variable' && words[1]) module.variables.set(words[1], place);
  const [, home = CORE, name] = /^::tclrun::(?:(\w+)::)?(\w+)$/.exec(definedCommand(statement) ?? '') ?? [];
  if (name === undefined) return;
  if (home !== module.name) report(place, `${name} is defined outside its module`);
  const earlier = module.procs.get(name);
  if (earlier && !isConditional) report(place, `${name} is already defined at ${earlier.place}`);
  module.procs.set(name, { place, formals: words[0] === 'proc' ? parseList(words[2] ?? '') : undefined });
}

function checkOneWay(module: Module, byName: Map<string, Module>, report: Report): void {
  const reached = new Set(module.uses);
  for (const name of reached) for (const next of byName.get(name)?.uses ?? []) reached.add(next);
  if (reached.has(module.name)) report(module.place, `the module ${module.name} depends on itself`);
}

/** `isIndented` tells a definition that is one branch of a test for a feature, and so may stand twice. */
export function readModules(statements: Statement[], isIndented: (place: string) => boolean, report: Report): Modules {
  const core = declared(CORE, 'the core');
  const byName = new Map([[CORE, core]]);
  const byPath = new Map<string, Module>();
  for (const { words, place, path } of statements) {
    const [command, name = '', declaration] = words;
    if (command === 'proc' && name === '::tclrun::Module') byPath.set(path, core);
    if (command !== '::tclrun::Module') continue;
    const module = declared(name, place, declaration);
    byName.set(name, module);
    byPath.set(path, module);
  }
  const of = (path: string): Module | undefined => byPath.get(path) ?? byPath.get(`${dirname(path)}/module.tcl`);

  for (const statement of statements.filter(({ scope }) => scope !== 'proc')) {
    const module = of(statement.path);
    if (module) addDefinition(module, statement, isIndented(statement.place), report);
    else report(statement.path, 'this file belongs to no module');
  }
  for (const module of byName.values()) {
    checkOneWay(module, byName, report);
    const missing = [
      ...module.uses.filter((name) => !byName.has(name)),
      ...[...module.public, ...module.stable].filter((name) => !module.procs.has(name)),
      ...[...module.readable, ...module.settings].filter((name) => !module.variables.has(name)),
    ];
    for (const name of missing) report(module.place, `${name} is declared, but not defined`);
  }
  return { byName, core, of };
}
