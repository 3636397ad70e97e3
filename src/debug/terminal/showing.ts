// The commands of the prompt that show variables, source and widgets.
import { excerpt } from '../../inspect/excerpt.js';
import { table } from '../../inspect/table.js';
import { parseBreakpoint } from '../../instrument/breakpoints.js';
import { readSourceFile } from '../../instrument/sources.js';
import { Refusal } from '../../refusal.js';
import type { Source } from '../../tcl/source.js';
import { abridge, visible } from '../../visible.js';
import { asScript } from '../expressions.js';
import { GLOBAL_SCOPE, type Scope } from '../frames.js';
import { type Inspector, noSuchVariable, type Variable, WHOLE, type Widget } from '../inspector.js';
import type { PromptState } from './prompt-state.js';
import { LONGEST_VALUE, safeLines, sourceLines, valueLine } from './display.js';

const MOST_ELEMENTS = 50;
const LISTED_AROUND = 5;
const LONGEST_LINKED_VALUE = 40;

async function linesOf(inspector: Inspector, scope: Scope, variable: Variable, isWhole: boolean): Promise<string[]> {
  const [longest, most] = isWhole ? [WHOLE, WHOLE] : [LONGEST_VALUE, MOST_ELEMENTS];
  const { name, isArray, size } = variable;
  if (!isArray) return [valueLine(name, variable, longest)];
  const elements = await inspector.elements(scope, longest, name, 0, most);
  const lines = elements.map((element) => valueLine(`${name}(${abridge(element.name)})`, element, longest));
  return size === 0 || size > most ? [...lines, `${visible(name)} is an array of ${size} elements`] : lines;
}

/** Shows the frame's variables in short, or one variable whole. */
export function dump({ core, frame: { scope } }: PromptState, named = ''): Promise<string[]> {
  return core.inspect(async (inspector) => {
    if (named) {
      const name = (await inspector.nameIn(scope, named)) ?? named;
      const variable = await inspector.variable(scope, WHOLE, name);
      if (!variable) throw noSuchVariable(name);
      return linesOf(inspector, scope, variable, true);
    }
    const lines: string[] = [];
    for (const variable of await inspector.variables(scope, LONGEST_VALUE))
      lines.push(...(await linesOf(inspector, scope, variable, false)));
    return lines.length > 0 ? lines : ['No variables.'];
  });
}

/** A bare word is a variable, as in gdb. It never runs as a command, which might be `exit`. */
export async function print(prompt: PromptState, text: string): Promise<string[]> {
  const { core, frame } = prompt;
  const name = await core.inspect((inspector) => inspector.nameIn(frame.scope, text));
  if (name !== undefined) {
    const variable = await core.inspect((inspector) => inspector.variable(frame.scope, WHOLE, name));
    if (variable) return variable.isArray ? dump(prompt, text) : safeLines(variable.value || '{}');
    if (!/^\$.*\[/s.test(text)) throw noSuchVariable(name);
  }
  const { ok, result } = await core.evaluate(frame.scope, asScript(text));
  if (!ok) throw new Refusal(result);
  return safeLines(result || '{}');
}

/** The text that runs, or else the file as it is. */
function sourceNamed({ core }: PromptState, place: string): Source {
  const { file = '' } = parseBreakpoint(place, core.session.run.record.script);
  return core.loadedSource(file) ?? readSourceFile(file, undefined).source;
}

export function list(prompt: PromptState, place: string): string[] {
  const { frame } = prompt;
  if (!place) return sourceLines(frame, LISTED_AROUND);
  const source = place.includes(':') ? sourceNamed(prompt, place) : frame.source;
  if (!source) throw new Refusal('The text of this frame is not known. Give FILE:LINE.');
  const line = Number(place.slice(place.lastIndexOf(':') + 1));
  const last = source.lineAt(Math.max(source.text.length - 1, 0));
  if (line < 1 || line > last) throw new Refusal(`There is no line ${line}. Give one from 1 to ${last}.`);
  // The arrow always means the place where the frame stands.
  const current = source === frame.source ? frame.line : undefined;
  return excerpt(source.text, line, LISTED_AROUND).map(
    (row) => `${parseInt(row.slice(1)) === current ? '>' : ' '}${row.slice(1)}`,
  );
}

async function widgetRows(inspector: Inspector, widget: Widget, indent: string): Promise<string[][]> {
  const { path, className, geometry, isShown, variable, children } = widget;
  const linked = variable ? await inspector.variable(GLOBAL_SCOPE, LONGEST_LINKED_VALUE, variable) : undefined;
  const link = linked ? valueLine(variable, linked, LONGEST_LINKED_VALUE) : visible(variable);
  const rows = [[indent + visible(path), visible(className), isShown ? geometry : `${geometry} (not shown)`, link]];
  for (const child of children) rows.push(...(await widgetRows(inspector, child, `${indent}  `)));
  return rows;
}

export function widgets({ core }: PromptState, path: string): Promise<string[]> {
  return core.inspect(async (inspector) =>
    table(await widgetRows(inspector, await inspector.widgets(path || '.'), '')),
  );
}
