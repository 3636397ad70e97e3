import { type Evaluation, readEvaluation } from '../protocol/evaluation.js';
import type { SessionView } from '../session/extension.js';
import { parseDict, parseList, type TclValue } from '../tcl/list.js';
import type { Scope } from './frames.js';

export interface Variable {
  name: string;
  isArray: boolean;
  /** In elements, or in characters. */
  size: number;
  /** The start of a scalar. */
  value: string;
}

function readVariables(list: string): Variable[] {
  return parseList(list)
    .map(parseList)
    .map(([name = '', kind, size, value = '']) => ({ name, isArray: kind === 'array', size: Number(size), value }));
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

  async elements(scope: Scope, longest: number, name: string, first: number, count: number): Promise<Variable[]> {
    return readVariables(
      await this.session.agent.callInFrame(frameWord(scope), 'DescribeElements', longest, name, first, count),
    );
  }

  /** The word that a line ends in, and the commands or variables that it may become. */
  async complete(scope: Scope, line: string): Promise<{ word: string; names: string[] }> {
    const word = /[\w:]*$/.exec(line)![0];
    const isCommand = /(?:^|[[;{])\s*$|^\s*b(?:reak)?\s+$/.test(
      line.slice(0, line.length - word.length).replace(/\$\{$/, '$'),
    );
    return {
      word,
      names: parseList(
        await this.session.agent.callInFrame(frameWord(scope), 'Completions', isCommand ? 'commands' : 'vars', word),
      ),
    };
  }

  /** Rows of text for channels, packages, libraries and timers. */
  async surroundings(): Promise<[string, string[][]][]> {
    return [...parseDict(await this.session.agent.call('Surroundings'))].map(([kind, rows]) => [
      kind,
      parseList(rows).map(parseList),
    ]);
  }
}
