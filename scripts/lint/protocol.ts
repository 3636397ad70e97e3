// Holds the agent's Tcl to the tables of src/protocol, as the type checker holds the TypeScript to them.
import { CALLS, MESSAGES, SETTINGS } from '../../src/protocol/index.js';
import { parseList } from '../../src/tcl/list.js';
import { CORE, type Modules } from './modules.js';
import type { Report, Statement } from './syntax.js';

const TABLES = 'src/protocol';

/** The fewest and the most words that something takes. */
type Arity = [least: number, most: number];

function declaredArity(names: readonly string[]): Arity {
  const required = names.filter((name) => !name.endsWith('?') && !name.startsWith('...'));
  return [required.length, names.at(-1)?.startsWith('...') ? Infinity : names.length];
}

function procArity(formals: string[]): Arity {
  const required = formals.filter((formal) => formal !== 'args' && parseList(formal).length === 1);
  return [required.length, formals.at(-1) === 'args' ? Infinity : formals.length];
}

function checkMessages(statements: Statement[], report: Report): void {
  const declared = new Map<string, { words: readonly string[] }>(Object.entries(MESSAGES));
  const sent = new Set<string>();
  for (const { words, place, expands } of statements) {
    const [sender = '', verb = '', ...rest] = words;
    const message = declared.get(verb);
    // A variable may choose between Ask and Tell.
    if (!['Ask', 'Tell', 'TellLater'].includes(sender) && !(message && /^\$\w+$/.test(sender))) continue;
    sent.add(verb);
    if (!message) {
      report(place, `${verb} is no message of the protocol`);
      continue;
    }
    const [least, most] = declaredArity(message.words);
    const fits = expands || (rest.length >= least && rest.length <= most);
    if (!fits) report(place, `${verb} takes these words: ${message.words.join(' ')}`);
  }
  // A console sends this one by hand, before the agent is loaded.
  sent.add('called');
  for (const verb of declared.keys()) if (!sent.has(verb)) report(TABLES, `the agent never sends ${verb}`);
}

function checkCalls({ byName }: Modules, report: Report): void {
  for (const [name, { module: home, words }] of Object.entries(CALLS)) {
    const module = byName.get(home);
    const proc = module?.procs.get(name);
    if (!module || !proc || (home !== CORE && !module.public.includes(name))) {
      report(TABLES, `${name} is no public proc of ${home || 'the core'}`);
      continue;
    }
    const [least, most] = declaredArity(words);
    const [fewestTaken, mostTaken] = proc.formals ? procArity(proc.formals) : [0, Infinity];
    if (least < fewestTaken || most > mostTaken)
      report(proc.place, `${name} must take these words: ${words.join(' ')}`);
  }
}

function checkSettings({ byName }: Modules, report: Report): void {
  for (const [name, { module: home }] of Object.entries(SETTINGS)) {
    const module = byName.get(home);
    const isSetting = home === CORE ? module?.variables.has(name) : module?.settings.includes(name);
    if (!isSetting) report(TABLES, `${name} is no setting of ${home || 'the core'}`);
  }
}

export function checkProtocol(statements: Statement[], modules: Modules, report: Report): void {
  checkMessages(statements, report);
  checkCalls(modules, report);
  checkSettings(modules, report);
}
