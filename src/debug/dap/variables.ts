import { Handles } from '@vscode/debugadapter';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { Refusal } from '../../refusal.js';
import { escapeWord, formatValue } from '../../tcl/list.js';
import type { Debugger } from '../debugger.js';
import { asScript } from '../expressions.js';
import { GLOBAL_SCOPE, type Scope } from '../frames.js';
import { noSuchVariable, type Variable, WHOLE, type Widget } from '../inspector.js';
import { type Collection, collectionOf, type Hint } from './collections.js';
import { commandSetting, type Place, wordOf } from './places.js';

const LONGEST_VALUE = 2000;
/** Longer arrays, lists and dicts are offered in pages. */
const PAGE = 1000;

/** Something that the editor can expand. */
interface Container {
  scope: Scope;
  children(): Promise<Dap.Variable[]>;
  /** Where the child with this name lives, if it can be changed or watched. */
  placeOf?(name: string): Promise<Place | undefined> | Place | undefined;
}

interface Value {
  text: string;
  hint?: Hint;
}

function shortened(value: string, size = value.length): string {
  return size > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}... (${size} characters)` : value;
}

function globalName(name: string): string {
  return name.startsWith('::') ? name : `::${name}`;
}

/** Answers the requests about state. Its references last for one halt. */
export class VariableView {
  private readonly handles = new Handles<Container>();

  constructor(private readonly core: Debugger) {}

  reset(): void {
    this.handles.reset();
  }

  async scopes(scope: Scope): Promise<Dap.Scope[]> {
    const offer = (name: string, container: Container): Dap.Scope => ({
      name,
      variablesReference: this.handles.create(container),
      expensive: false,
    });
    const scopes = [offer('Globals', this.frame(GLOBAL_SCOPE, globalName))];
    if (!('level' in scope) || scope.level > 0)
      scopes.unshift({ ...offer('Locals', this.frame(scope, String)), presentationHint: 'locals' });
    if (await this.core.inspect((inspector) => inspector.hasWindow())) {
      const children = async (): Promise<Dap.Variable[]> => [
        this.presentWidget(await this.core.inspect((inspector) => inspector.widgets('.'))),
      ];
      scopes.push(offer('Widgets', { scope: GLOBAL_SCOPE, children }));
    }
    return scopes;
  }

  variables({ variablesReference }: Dap.VariablesArguments): Promise<Dap.Variable[]> {
    return this.resolve(variablesReference).children();
  }

  /** The frame of a container, and the place of one of its children. */
  async locate(reference: number, name: string): Promise<{ scope: Scope; place?: Place }> {
    const container = this.resolve(reference);
    return { scope: container.scope, place: await container.placeOf?.(name) };
  }

  async set({ variablesReference, name, value }: Dap.SetVariableArguments): Promise<Dap.SetVariableResponse['body']> {
    const { scope, place } = await this.locate(variablesReference, name);
    if (!place) throw new Refusal(`${name} cannot be changed, as it is not part of a variable.`);
    if ('why' in scope) throw new Refusal(`${name} cannot be changed, as ${scope.why}.`);
    await this.run(scope, commandSetting(place, escapeWord(value)));
    // A trace of the script's may have stored something else.
    const now = await this.read(scope, place);
    return { value: now.text, variablesReference: this.referenceOf(scope, now, place) };
  }

  async evaluate(scope: Scope, { expression, context }: Dap.EvaluateArguments): Promise<Dap.EvaluateResponse['body']> {
    const written = await this.core.inspect((inspector) => inspector.nameIn(scope, expression));
    const name = written ?? (context === 'hover' ? expression.trim() : undefined);
    const found = name === undefined ? undefined : await this.variable(scope, WHOLE, name);
    if (found) {
      const { value, variablesReference } = this.present(scope, found, found.name);
      return { result: found.isArray ? value : found.value, variablesReference };
    }
    // Pointing at a word must never run it, and neither must a watch of a variable that is not there at present.
    if (context === 'hover') throw noSuchVariable(name ?? expression);
    const isRead = expression.trim().startsWith('$')
      ? !expression.includes('[')
      : context === 'watch' || name?.endsWith(')');
    const text = await this.run(
      scope,
      name !== undefined && isRead ? formatValue(['::set', name]) : asScript(expression),
    );
    return { result: text, variablesReference: this.referenceOf(scope, { text }) };
  }

  private async run(scope: Scope, script: string): Promise<string> {
    const { ok, result } = await this.core.evaluate(scope, script);
    if (!ok) throw new Refusal(result);
    return result;
  }

  private variable(scope: Scope, longest: number, name: string): Promise<Variable | undefined> {
    return this.core.inspect((inspector) => inspector.variable(scope, longest, name));
  }

  /** The value is read anew each time, because the person may have changed it since it was first shown. */
  private async read(scope: Scope, place: Place): Promise<Value> {
    if ('variable' in place) {
      const found = await this.variable(scope, WHOLE, place.variable);
      if (!found) throw noSuchVariable(place.variable);
      return { text: found.value, hint: found.isDict ? 'dict' : undefined };
    }
    const { text } = await this.read(scope, place.parent);
    const entries = collectionOf(text, place.isDict ? 'dict' : 'list')?.entries;
    return { text: new Map(entries).get(place.key) ?? '', hint: place.isDict ? 'in dict' : undefined };
  }

  private resolve(reference: number): Container {
    const found = this.handles.get(reference);
    if (!found) throw new Refusal('Those variables were of an earlier stop.');
    return found;
  }

  /** `spell` gives the name that reaches a variable from any frame in which the editor may evaluate it. */
  private frame(scope: Scope, spell: (name: string) => string): Container {
    return {
      scope,
      placeOf: (name) => ({ variable: spell(name) }),
      children: async () => {
        const found = await this.core.inspect((inspector) => inspector.variables(scope, LONGEST_VALUE));
        return found.map((variable) => this.present(scope, variable, spell(variable.name)));
      },
    };
  }

  /** The children of a container with `size` entries: those entries, or pages of them. */
  private async paged(
    container: Omit<Container, 'children'>,
    size: number,
    page: (first: number) => Promise<Dap.Variable[]>,
  ): Promise<Dap.Variable[]> {
    if (size <= PAGE) return page(0);
    return Array.from({ length: Math.ceil(size / PAGE) }, (_, index) => ({
      name: `[${index * PAGE}..${Math.min((index + 1) * PAGE, size) - 1}]`,
      value: '',
      presentationHint: { kind: 'virtual', attributes: ['readOnly'] },
      variablesReference: this.handles.create({ ...container, children: () => page(index * PAGE) }),
    }));
  }

  private array(scope: Scope, array: string): Container {
    const base = { scope, placeOf: (key: string) => ({ variable: `${array}(${key})` }) };
    const page = async (first: number): Promise<Dap.Variable[]> => {
      const found = await this.core.inspect((inspector) =>
        inspector.elements(scope, LONGEST_VALUE, array, first, PAGE),
      );
      return found.map((element) => this.present(scope, element, `${array}(${element.name})`));
    };
    const children = async (): Promise<Dap.Variable[]> =>
      this.paged(base, (await this.variable(scope, 0, array))?.size ?? 0, page);
    return {
      scope,
      children,
      placeOf: async (key) => (await this.variable(scope, 0, `${array}(${key})`)) && base.placeOf(key),
    };
  }

  /** The result of an expression has no place, so its parts can only be looked at. */
  private collection(scope: Scope, value: Value, parent?: Place): Container {
    let shown: Collection | undefined;
    const placeOf = (key: string): Place | undefined =>
      parent && shown?.entries.some(([each]) => each === key) ? { parent, isDict: shown.isDict, key } : undefined;
    const children = async (): Promise<Dap.Variable[]> => {
      const { text, hint } = parent ? await this.read(scope, parent) : value;
      const { isDict, entries } = (shown = collectionOf(text, hint) ?? { isDict: false, entries: [] });
      return this.paged({ scope, placeOf }, entries.length, async (first) =>
        entries.slice(first, first + PAGE).map(([key, each]) => {
          const place = parent && { parent, isDict, key };
          return {
            name: key,
            value: shortened(each),
            evaluateName: place && wordOf(place),
            variablesReference: this.referenceOf(scope, { text: each, hint: isDict ? 'in dict' : undefined }, place),
          };
        }),
      );
    };
    return { scope, children, placeOf };
  }

  private referenceOf(scope: Scope, value: Value, place?: Place): number {
    return collectionOf(value.text, value.hint) ? this.handles.create(this.collection(scope, value, place)) : 0;
  }

  private present(scope: Scope, { name, isArray, size, value }: Variable, variable: string): Dap.Variable {
    const evaluateName = wordOf({ variable });
    if (isArray)
      return {
        name,
        value: `array of ${size}`,
        evaluateName,
        variablesReference: this.handles.create(this.array(scope, variable)),
      };
    // The start of a long list may end inside an element, so only its white space can tell.
    const isLongList = size > value.length && /\s/.test(value);
    const variablesReference = isLongList
      ? this.handles.create(this.collection(scope, { text: value }, { variable }))
      : this.referenceOf(scope, { text: value }, { variable });
    return { name, value: shortened(value, size), evaluateName, variablesReference };
  }

  /** Inside a widget are its linked variable, its options, and the widgets that it holds. */
  private presentWidget({ path, className, geometry, isShown, variable, children }: Widget): Dap.Variable {
    const scope = GLOBAL_SCOPE;
    const options = async (): Promise<Dap.Variable[]> =>
      [...(await this.core.inspect((inspector) => inspector.widgetOptions(path)))].map(([name, value]) => ({
        name,
        value: shortened(value),
        evaluateName: `[${formatValue([path, 'cget', name])}]`,
        variablesReference: 0,
      }));
    const inside = async (): Promise<Dap.Variable[]> => {
      const linked = variable ? await this.variable(scope, LONGEST_VALUE, variable) : undefined;
      return [
        ...children.map((child) => this.presentWidget(child)),
        ...(linked ? [this.present(scope, linked, globalName(variable))] : []),
        { name: 'options', value: '', variablesReference: this.handles.create({ scope, children: options }) },
      ];
    };
    const placeOf = (name: string): Place | undefined =>
      name === variable ? { variable: globalName(name) } : undefined;
    return {
      name: path,
      value: [className, geometry, isShown ? '' : '(not shown)', variable].filter(Boolean).join(' '),
      variablesReference: this.handles.create({ scope, children: inside, placeOf }),
    };
  }
}
