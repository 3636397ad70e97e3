import { table } from '../../inspect/table.js';
import { describeBreakpoint, parseBreakpoint } from '../../instrument/breakpoints.js';
import { Refusal } from '../../refusal.js';
import { abridge, visible } from '../../visible.js';
import type { Step } from '../stepping.js';
import { frameLine, pointLine, sourceLines } from './display.js';
import { pendingNote } from './places.js';
import type { PromptState } from './prompt-state.js';
import { dump, list, print, widgets } from './showing.js';

export interface PromptCommand {
  names: string[];
  /** What may follow the name. With anything else, the line is Tcl. */
  takes?: RegExp;
  /** The lines that stay Tcl when the script or its tool has a command of that name. */
  yields?: RegExp;
  usage: string;
  help: string;
  /** Whether Enter does it again. */
  repeats?: boolean;
  run(prompt: PromptState, argument: string): Promise<string[] | void> | string[];
}

const COUNT = /^(?:[1-9]\d*)?$/;

function stepping(names: [string, ...string[]], step: Step, help: string): PromptCommand {
  return { names, usage: names[0], help, repeats: true, run: ({ core, chosen }) => core.go({ step, frame: chosen }) };
}

function choose(prompt: PromptState, index: number): string[] {
  const { frames } = prompt;
  const within = Math.min(Math.max(index, 0), frames.length - 1);
  if (within === prompt.chosen) throw new Refusal(`This is the ${index < 0 ? 'innermost' : 'outermost'} frame.`);
  prompt.chosen = within;
  return [frameLine(prompt.frame, within, true), ...sourceLines(prompt.frame, 0)];
}

function listPoints({ core: { points } }: PromptState): string[] {
  const lines = [
    ...points.breakpoints.map(pointLine),
    ...points.watches.map(({ id, name }) => `${id}  watch ${visible(name)}`),
  ];
  return lines.length > 0 ? lines.sort((a, b) => parseInt(a) - parseInt(b)) : ['No breakpoints.'];
}

async function setBreakpoint(prompt: PromptState, text: string): Promise<string[]> {
  const { core, frame } = prompt;
  const { script } = core.session.run.record;
  const whole = /^\d+(?:\s|$)/.test(text) ? `${frame.source?.path ?? script}:${text}` : text;
  const point = core.addBreakpoint(parseBreakpoint(whole, script));
  return [`Breakpoint ${point.id} at ${visible(describeBreakpoint(point))}${await pendingNote(prompt, point)}`];
}

function remove({ core }: PromptState, numbers: string): string[] {
  const ids = numbers.split(/\s+/).map(Number);
  for (const id of ids) {
    if (core.points.watches.some((watch) => watch.id === id)) core.unwatch(id);
    else core.points.remove(Object.is.bind(null, core.points.find(id)));
  }
  return [`Deleted ${ids.join(', ')}.`];
}

async function surroundings({ core }: PromptState): Promise<string[]> {
  const found = await core.inspect((inspector) => inspector.surroundings());
  return found.flatMap(([kind, rows]) => [
    `${kind}:${rows.length > 0 ? '' : ' none'}`,
    ...table(rows.map((row) => ['', ...row.map((cell) => abridge(cell))])),
  ]);
}

function helpLines(): string[] {
  const rows = COMMANDS.map(({ usage, help }) => [usage, help]);
  return table([
    ...rows,
    ['Enter', 'repeat the last step'],
    ['anything else', 'Tcl in the chosen frame; write ::name for a command that has one of these names'],
  ]);
}

export const COMMANDS: PromptCommand[] = [
  stepping(['s', 'step'], 'in', 'step in'),
  { ...stepping(['n', 'next'], 'over', 'step over'), yields: /^next/ },
  stepping(['r', 'finish'], 'out', 'step out of the chosen frame'),
  {
    names: ['c', 'continue'],
    takes: COUNT,
    usage: 'c [N]',
    help: 'continue, to the Nth stop from here',
    run: ({ core }, count) => core.go({ passes: Number(count || 1) - 1 }),
  },
  {
    names: ['g'],
    takes: COUNT,
    usage: 'g [N]',
    help: 'the same, then dump the locals',
    run(prompt, count) {
      prompt.dumpsNext = true;
      return prompt.core.go({ passes: Number(count || 1) - 1 });
    },
  },
  {
    names: ['w', 'where', 'bt'],
    usage: 'w',
    help: 'the stack, with arguments',
    run: ({ frames, chosen }) => frames.map((frame, index) => frameLine(frame, index, index === chosen)),
  },
  {
    names: ['up'],
    takes: COUNT,
    usage: 'up [N]',
    help: "choose the caller's frame",
    run: (prompt, count) => choose(prompt, prompt.chosen + Number(count || 1)),
  },
  {
    names: ['down'],
    takes: COUNT,
    usage: 'down [N]',
    help: "choose the callee's frame",
    run: (prompt, count) => choose(prompt, prompt.chosen - Number(count || 1)),
  },
  {
    names: ['l'],
    takes: /^(?:(?:.*[^:]:)?\d+)?$/,
    yields: / /,
    usage: 'l [LINE | FILE:LINE]',
    help: 'the source around the chosen frame, or around a line',
    run: list,
  },
  {
    names: ['i'],
    usage: 'i',
    help: 'the names of the locals',
    run: async ({ core, frame }) => [
      (await core.inspect((inspector) => inspector.variables(frame.scope, 0)))
        .map(({ name }) => visible(name))
        .join(' ') || 'No variables.',
    ],
  },
  { names: ['d'], takes: /^/, yields: / /, usage: 'd [NAME]', help: 'their values, or one in full', run: dump },
  {
    names: ['p', 'print'],
    takes: /^\S/,
    yields: /^/,
    usage: 'p NAME | EXPR',
    help: 'the value of a variable or an expression',
    run: print,
  },
  {
    names: ['b', 'break'],
    takes: /^/,
    usage: 'b [FILE:LINE | LINE | PROC] [if EXPR]',
    help: 'set a breakpoint, or list them',
    run: (prompt, text) => (text ? setBreakpoint(prompt, text) : listPoints(prompt)),
  },
  {
    names: ['delete'],
    takes: /^\d+(?:\s+\d+)*$/,
    usage: 'delete N',
    help: 'remove a breakpoint or a watch',
    run: remove,
  },
  {
    names: ['watch'],
    takes: /^\S/,
    usage: 'watch VAR',
    help: 'stop when a variable, an array or an element changes',
    run: async ({ core, frame }, name) => [
      `Watch ${(await core.watch(frame.scope, name.replace(/^\$/, ''))).id} on ${visible(name)}`,
    ],
  },
  {
    names: ['back'],
    usage: 'back',
    help: 'return to the previous stop, with its state',
    run: ({ core }) => core.back(),
  },
  { names: ['reload'], usage: 'reload', help: 'take up edited procs from the files', run: ({ core }) => core.reload() },
  {
    names: ['retry'],
    usage: 'retry',
    help: 'at an error: take up edits, and run the failed statement again',
    run: ({ core }) => core.recover('retry'),
  },
  {
    names: ['skip'],
    usage: 'skip',
    help: 'at an error: go on after the failed statement',
    run: ({ core }) => core.recover('skip'),
  },
  { names: ['info'], usage: 'info', help: 'open channels, packages, loaded libraries and timers', run: surroundings },
  {
    names: ['widgets'],
    takes: /^\S*$/,
    yields: /^/,
    usage: 'widgets [PATH]',
    help: "a Tk program's widgets, with their classes, geometry and linked variables",
    run: widgets,
  },
  { names: ['q', 'quit', 'exit'], usage: 'q', help: 'save and leave, as does Ctrl-D', run: ({ core }) => core.leave() },
  { names: ['h', 'help', '?'], usage: 'h', help: 'this list', run: helpLines },
];
