import type { RunView } from '../../inspect/view.js';
import type { Source } from '../../tcl/source.js';
import type { Disclosure } from './disclosure.js';
import { aside, type Content, cut, html, type Markup } from './html.js';

const LONGEST_LINE = 400;
const AROUND_POSITION = 1500;
const STATES = { skipped: 'skipped', ran: 'ran', failed: 'failed', stopped: 'stopped here', remains: 'remains' };

type State = keyof typeof STATES;

export function linesOf({ text }: Source): string[] {
  return text.replace(/\n$/, '').split('\n');
}

function row(
  number: number,
  text: string,
  state: string,
  isAt: boolean,
  disclosure: Disclosure,
  label?: Content,
): Markup {
  return html`<tr class="${state}${isAt && ' at'}">
    <td class="number">${number}</td>
    <td class="code">${cut(disclosure.source(text), LONGEST_LINE)}</td>
    <td class="state">${label}</td>
  </tr> `;
}

/** A few lines around one. */
export function context(lines: string[], line: number, around: number, disclosure: Disclosure): Markup {
  const first = Math.max(line - around, 1);
  return html`<table class="listing">
    ${lines.slice(first - 1, line + around).map((text, index) => row(first + index, text, '', first + index === line, disclosure))}
  </table>`;
}

/** The main script, with each top-level command marked by what became of it. */
export function listing(
  { run: { record }, position, ended, stack, failure }: RunView,
  source: Source,
  disclosure: Disclosure,
): Content {
  const lines = linesOf(source);
  const { starts } = source.outline;
  const isInside = stack.length > 1 || Boolean(stack[0]?.loops?.length) || record.status !== 'paused';
  const stateOf = (command: number): State => {
    if (command < (record.firstCommand ?? 1)) return 'skipped';
    if (ended || command < position.command) return 'ran';
    return command > position.command || !isInside ? 'remains' : record.status === 'failed' ? 'failed' : 'stopped';
  };
  const centre = source.lineAt(starts[source.indexOf(position.command)] ?? source.text.length);
  const first = Math.max(centre - AROUND_POSITION, 1);
  const shown = lines.slice(first - 1, centre + AROUND_POSITION);
  const states = new Map<number, State>();
  for (const [index, start] of starts.entries()) {
    const line = source.lineAt(start);
    if (line >= first + shown.length) break;
    if (source.lineAt(starts[index + 1] ?? source.text.length) < first) continue;
    const state = stateOf(source.numberOf(index));
    // Of several commands on a line, the one where the run stands is the one to show.
    for (let each = line, last = source.lineAt(source.entry(index)!.end); each <= last; each++) {
      if (states.get(each) !== 'failed' && states.get(each) !== 'stopped') states.set(each, state);
    }
  }
  let previous: State | undefined;
  const rows = shown.map((text, index) => {
    const state = states.get(first + index);
    const label = state && state !== previous && STATES[state];
    previous = state ?? previous;
    return row(
      first + index,
      text,
      state ?? '',
      failure !== undefined && position.file === source.path && position.line === first + index,
      disclosure,
      label,
    );
  });
  return [
    shown.length < lines.length && aside(`Lines ${first} to ${first + shown.length - 1} of ${lines.length}.`),
    html`<table class="listing">
      ${rows}
    </table>`,
  ];
}
