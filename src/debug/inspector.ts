import { type Evaluation, readEvaluation } from '../protocol/evaluation.js';
import { Refusal } from '../refusal.js';
import type { SessionView } from '../session/extension.js';
import { parseDict, parseList, type TclValue } from '../tcl/list.js';
import { parseReference, type Reference } from './expressions.js';
import type { Scope } from './frames.js';

/** A length or a count that cuts nothing off. */
export const WHOLE = 2 ** 30;

export interface Variable {
  name: string;
  isArray: boolean;
  /** Whether Tcl holds the value as a dict. A dict that was written as text is not known to be one. */
  isDict: boolean;
  /** In elements, or in characters. */
  size: number;
  /** The start of a scalar. */
  value: string;
}

export interface Widget {
  path: string;
  className: string;
  /** As `winfo geometry` gives it. */
  geometry: string;
  isShown: boolean;
  /** The global variable that it is linked to, or an empty text. */
  variable: string;
  children: Widget[];
}

function readVariables(list: string): Variable[] {
  return parseList(list)
    .map(parseList)
    .map(([name = '', kind, size, value = '']) => ({
      name,
      isArray: kind === 'array',
      isDict: kind === 'dict',
      size: Number(size),
      value,
    }));
}

function readWidget(text: string): Widget {
  const [path = '', className = '', geometry = '', isShown, variable = '', ...children] = parseList(text);
  return { path, className, geometry, isShown: isShown === '1', variable, children: children.map(readWidget) };
}

export function noSuchVariable(name: string): Refusal {
  return new Refusal(`can't read "${name}": no such variable`);
}

export function frameWord(scope: Scope): TclValue {
  if ('level' in scope) return ['level', scope.level];
  const locals = Object.entries(scope.locals()).flatMap(([name, value]) =>
    typeof value === 'string' ? [name, 'scalar', value] : [name, 'array', Object.entries(value).flat()],
  );
  return ['copy', scope.namespace ?? '::', locals];
}

/** Asks a host that stands still about its state. Only `evaluate` can be noticed by the script. */
export class Inspector {
  constructor(private readonly session: SessionView) {}

  async evaluate(scope: Scope, script: string): Promise<Evaluation> {
    return readEvaluation(await this.session.agent.callInFrame(frameWord(scope), 'EvaluateAside', script));
  }

  async variables(scope: Scope, longest: number): Promise<Variable[]> {
    return readVariables(await this.session.agent.callInFrame(frameWord(scope), 'DescribeVariables', longest));
  }

  /** A scalar, an array or an element, by any name that reaches it from the frame. */
  async variable(scope: Scope, longest: number, name: string): Promise<Variable | undefined> {
    return readVariables(await this.session.agent.callInFrame(frameWord(scope), 'DescribeVariable', longest, name))[0];
  }

  /** The name of the variable that a text such as `$slack($pin)` refers to, if it has that form. Runs nothing. */
  async nameIn(scope: Scope, text: string): Promise<string | undefined> {
    const reference = parseReference(text);
    return reference && this.spell(scope, reference);
  }

  async elements(scope: Scope, longest: number, name: string, first: number, count: number): Promise<Variable[]> {
    return readVariables(
      await this.session.agent.callInFrame(frameWord(scope), 'DescribeElements', longest, name, first, count),
    );
  }

  /** The word that a line ends in, and the commands, variables or array keys that it may become. */
  async complete(scope: Scope, line: string): Promise<{ word: string; names: string[]; isCommand: boolean }> {
    const { agent } = this.session;
    const [, array, key] = /([\w:]+)\(([^\s()$]*)$/.exec(line) ?? [];
    if (array !== undefined && key !== undefined && (await this.variable(scope, 0, array))?.isArray) {
      const keys = parseList(await agent.callInFrame(frameWord(scope), 'KeyCompletions', array, key));
      return { word: key, names: keys, isCommand: false };
    }
    const word = /[\w:]*$/.exec(line)?.[0] ?? '';
    const isCommand = /(?:^|[[;{\n])\s*$/.test(line.slice(0, line.length - word.length).replace(/\$\{$/, '$'));
    const names = await agent.callInFrame(frameWord(scope), 'Completions', isCommand ? 'commands' : 'vars', word);
    return { word, names: parseList(names), isCommand };
  }

  /** Whether the script or its tool has a command that this name would call from the frame. */
  async hasCommand(scope: Scope, name: string): Promise<boolean> {
    return (await this.session.agent.callInFrame(frameWord(scope), 'HasCommand', name)) === '1';
  }

  /** The full names of all procs, and the plain names of all methods. */
  async definitions(): Promise<string[]> {
    return parseList(await this.session.agent.call('DefinedNames'));
  }

  /** Rows of text for channels, packages, libraries and timers. */
  async surroundings(): Promise<[string, string[][]][]> {
    return [...parseDict(await this.session.agent.call('Surroundings'))].map(([kind, rows]) => [
      kind,
      parseList(rows).map(parseList),
    ]);
  }

  async hasWindow(): Promise<boolean> {
    return (await this.session.agent.call('HasWindow')) === '1';
  }

  async widgets(path: string): Promise<Widget> {
    if (!(await this.hasWindow())) throw new Refusal('There are no widgets, as the script has no Tk window.');
    const tree = await this.session.agent.call('DescribeWidget', path);
    if (tree === '') throw new Refusal(`There is no widget ${path}. A widget's path begins with a dot.`);
    return readWidget(tree);
  }

  async widgetOptions(path: string): Promise<Map<string, string>> {
    return parseDict(await this.session.agent.call('WidgetOptions', path));
  }

  private async spell(scope: Scope, reference: Reference): Promise<string> {
    let name = '';
    for (const piece of reference) name += typeof piece === 'string' ? piece : await this.valueOf(scope, piece);
    return name;
  }

  private async valueOf(scope: Scope, reference: Reference): Promise<string> {
    const name = await this.spell(scope, reference);
    const found = await this.variable(scope, WHOLE, name);
    if (!found || found.isArray) throw noSuchVariable(name);
    return found.value;
  }
}
