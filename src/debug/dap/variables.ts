import { Handles } from '@vscode/debugadapter';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { Refusal } from '../../refusal.js';
import { formatValue } from '../../tcl/list.js';
import type { Debugger } from '../debugger.js';
import { GLOBAL_SCOPE, type Scope } from '../frames.js';
import type { Variable } from '../inspector.js';
import { asScript, parseReference } from '../expressions.js';

const LONGEST_VALUE = 2000;
/** A longer array is offered in pages. */
const PAGE = 1000;

/** Answers the requests about state. Its references last for one halt. */
export class VariableView {
  private readonly handles = new Handles<{ scope: Scope; array?: string; first?: number; size?: number }>();

  constructor(private readonly core: Debugger) {}

  reset(): void {
    this.handles.reset();
  }

  scopes(scope: Scope): Dap.Scope[] {
    const globals = {
      name: 'Globals',
      variablesReference: this.handles.create({ scope: GLOBAL_SCOPE }),
      expensive: false,
    };
    if ('level' in scope && scope.level === 0) return [globals];
    return [
      {
        name: 'Locals',
        presentationHint: 'locals',
        variablesReference: this.handles.create({ scope }),
        expensive: false,
      },
      globals,
    ];
  }

  async variables({ variablesReference }: Dap.VariablesArguments): Promise<Dap.Variable[]> {
    const { scope, array, first = 0, size = 0 } = this.resolve(variablesReference);
    if (size > PAGE) return this.pages(scope, array!, size);
    const found = await this.core.inspect((inspector) =>
      array === undefined
        ? inspector.variables(scope, LONGEST_VALUE)
        : inspector.elements(scope, LONGEST_VALUE, array, first, PAGE),
    );
    return found.map((variable) =>
      this.present(scope, variable, array === undefined ? variable.name : `${array}(${variable.name})`),
    );
  }

  async set({ variablesReference, name, value }: Dap.SetVariableArguments): Promise<{ value: string }> {
    const { scope, array } = this.resolve(variablesReference);
    if ('why' in scope) throw new Refusal(`${name} cannot be changed, as ${scope.why}.`);
    return {
      value: await this.run(scope, formatValue(['::set', array === undefined ? name : `${array}(${name})`, value])),
    };
  }

  async evaluate(scope: Scope, { expression, context }: Dap.EvaluateArguments): Promise<Dap.EvaluateResponse['body']> {
    const name = parseReference(expression)?.join('');
    const found =
      name === undefined
        ? undefined
        : (await this.core.inspect((inspector) => inspector.variables(scope, 0))).find((each) => each.name === name);
    if (found?.isArray) {
      const { value: result, variablesReference } = this.present(scope, found, found.name);
      return { result, variablesReference };
    }
    // Pointing at a word must never run it.
    if (context === 'hover' && name === undefined) throw new Refusal('That is not a variable.');
    const isRead =
      name !== undefined && (found !== undefined || context === 'hover' || context === 'watch' || name.endsWith(')'));
    return {
      result: await this.run(scope, isRead ? formatValue(['::set', name]) : asScript(expression)),
      variablesReference: 0,
    };
  }

  private async run(scope: Scope, script: string): Promise<string> {
    const { ok, result } = await this.core.evaluate(scope, script);
    if (!ok) throw new Refusal(result);
    return result;
  }

  private resolve(reference: number): ReturnType<VariableView['handles']['get']> {
    const found = this.handles.get(reference);
    if (!found) throw new Refusal('Those variables were of an earlier stop.');
    return found;
  }

  private pages(scope: Scope, array: string, size: number): Dap.Variable[] {
    return Array.from({ length: Math.ceil(size / PAGE) }, (_, page) => {
      const first = page * PAGE;
      return {
        name: `[${first + 1}..${Math.min(first + PAGE, size)}]`,
        value: '',
        variablesReference: this.handles.create({ scope, array, first }),
      };
    });
  }

  private present(scope: Scope, { name, isArray, size, value }: Variable, evaluateName: string): Dap.Variable {
    if (isArray)
      return {
        name,
        value: `array of ${size}`,
        evaluateName,
        variablesReference: this.handles.create({ scope, array: name, size }),
      };
    return {
      name,
      value: size > LONGEST_VALUE ? `${value}... (${size} characters)` : value,
      evaluateName,
      variablesReference: 0,
    };
  }
}
