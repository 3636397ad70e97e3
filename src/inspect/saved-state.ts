import type { StoredRun } from '../../checkpoints/api.js';
import type { Checkpoint, CodeRef, Failure, Frame } from '../../checkpoints/format.js';
import { formatValue, parseDict, parseList } from '../tcl/list.js';
import { Source } from '../tcl/source.js';
import { decodeTclUtf8 } from '../tcl/utf8.js';

/** A scalar, or an array's elements. */
export type Value = string | Record<string, string>;
export type Variables = Record<string, Value>;

export interface Loop {
  iteration: number;
  /** Null where the loop cannot know, as `while`. */
  total: number | null;
}

export type ShownFrame = Failure['stack'][number] & { loops?: Loop[]; coroutine?: string };

export interface Level {
  call: string;
  coroutine?: string;
  depth: number;
  namespace?: string;
  isInLoop: boolean;
  isReachable: boolean;
  locals(): Variables;
}

/** What stands in a checkpoint for a copy of a transient value. */
const TRANSIENT_TOKEN = /<transient:\d+\.\d+\.\d+>/g;

/** Variable names to the records of checkpoints/format.ts. */
type Scope = Map<string, string>;

/** A Tcl level, and those below it. */
interface Levels {
  depth: number;
  scope: Scope;
  below?: Levels;
}

interface SavedFrame {
  frame: Frame;
  details: Map<string, string>;
  levels: Levels;
  coroutine?: string;
}

function atDepth(levels: Levels | undefined, depth: number): Levels | undefined {
  let found = levels;
  while (found && found.depth > depth) found = found.below;
  return found;
}

/**
 * A block runs at the level `target`, or above it when a `prefix` such as `namespace eval` makes a level of its own.
 * A method that `next` called takes the level of its caller.
 */
function enter(levels: Levels, { kind }: Frame, details: Map<string, string>): Levels {
  let below = levels;
  if (kind === 'block') below = atDepth(levels, Number(details.get('target'))) ?? levels;
  else if (details.get('isNext') === '1') below = levels.below ?? levels;
  if (kind === 'file' || (kind === 'block' && !details.get('prefix'))) return below;
  return { depth: below.depth + 1, scope: parseDict(details.get('locals') ?? ''), below };
}

/** Splits `name(key)`. */
export function splitElement(name: string): [string, string | undefined] {
  const open = name.indexOf('(');
  return open >= 0 && name.endsWith(')') ? [name.slice(0, open), name.slice(open + 1, -1)] : [name, undefined];
}

export function elementOf(value: Value | undefined, key: string | undefined): Value | undefined {
  if (key === undefined) return value;
  return typeof value === 'object' && Object.hasOwn(value, key) ? value[key] : undefined;
}

function parseLoop(text: string): Loop {
  const [iteration, total = ''] = parseList(text);
  return { iteration: Number(iteration), total: /^\d+$/.test(total) ? Number(total) : null };
}

/** Reads a checkpoint's state as data, and only the sections that are asked for. Nothing is run. */
export class SavedState {
  private readonly parts: Map<string, string>;
  private readonly globals: Scope;
  private readonly sources = new Map<string, Source>();

  constructor(
    private readonly run: StoredRun,
    readonly checkpoint: Checkpoint,
  ) {
    this.parts = parseDict(this.section('state'));
    this.globals = parseDict(this.part('variables'));
  }

  /** A part of the agent's state; empty when there is none. */
  part(name: string): string {
    const [kind, content = ''] = parseList(this.parts.get(name) ?? '');
    return kind === 'section' ? this.section(content) : content;
  }

  /** The text as it was when it ran. */
  source(id: CodeRef['source']): Source {
    const known = this.sources.get(id);
    if (known) return known;
    const record = this.checkpoint.sources.find((source) => source.id === id);
    if (!record) throw new Error(`Checkpoint ${this.checkpoint.id} has no source ${id}.`);
    const source = new Source(decodeTclUtf8(this.run.read(record.blob)), record.path);
    this.sources.set(id, source);
    return source;
  }

  /** The script's own variables that have a value, by name, without a leading `::`. */
  variables(): Variables {
    const foreign = new Set(parseList(this.part('foreign')));
    return this.values(
      new Map([...this.globals].filter(([name]) => !foreign.has(name)).sort(([a], [b]) => (a < b ? -1 : 1))),
    );
  }

  /** A variable of any namespace, or one element. */
  variable(name: string): Value | undefined {
    return this.lookUp(this.globals, name);
  }

  /** Each proc's arguments and body, by name. */
  procs(): Record<string, string> {
    const commands = [...parseDict(this.part('commands'))].map(([name, description]) => [
      name,
      ...parseList(description),
    ]);
    const procs = commands.filter(([, kind]) => kind === 'proc');
    return Object.fromEntries(
      procs.map(([name = '', , formals = '', body = '']) => [name.replace(/^::/, ''), formatValue([formals, body])]),
    );
  }

  /** The host's system encoding. */
  encoding(): string | undefined {
    return parseDict(this.part('process')).get('encoding');
  }

  /** The names that `tclrun::transient` kept off the disk. */
  transients(): string[] {
    return [...this.globals].filter(([, record]) => record === 'transient').map(([name]) => name.replace(/^::/, ''));
  }

  /** Outermost first, from the main script through any running coroutines to the stop. */
  stack(): ShownFrame[] {
    return this.frames().map(({ frame: { code, site }, details, levels, coroutine }) => {
      const source = this.source(code.source);
      return {
        call: details.get('call') ?? '',
        file: source.path ?? null,
        line: source.lineAt(Math.min(site.offset, source.text.length - 1)),
        locals: this.values(parseDict(details.get('locals') ?? ''), levels),
        loops: parseList(details.get('loops') ?? '').map(parseLoop),
        coroutine,
      };
    });
  }

  /** For each frame of `stack`, the Tcl level that it runs at. `uplevel` and coroutines put some out of reach. */
  levels(): Level[] {
    const frames = this.frames();
    return frames.map(({ details, levels, coroutine }) => ({
      call: details.get('call') ?? '',
      coroutine,
      depth: levels.depth,
      namespace: details.get('namespace'),
      isInLoop: Boolean(details.get('loops')),
      isReachable: levels.depth === 0 || atDepth(frames.at(-1)?.levels, levels.depth) === levels,
      locals: () => this.values(levels.scope, levels),
    }));
  }

  /** A local that code at the stop can see, also from an `eval`, an `uplevel` or a sourced file. */
  local(name: string): Value | undefined {
    const levels = this.frames().at(-1)?.levels;
    return levels && levels.depth > 0 ? this.lookUp(levels.scope, name, levels) : undefined;
  }

  private frames(): SavedFrame[] {
    const { stacks } = this.checkpoint;
    const saved = parseList(this.part('frames'));
    const frames: SavedFrame[] = [];
    for (let index = 0; ;) {
      const stack = stacks[index];
      if (!stack) return frames;
      const texts = parseList(saved[index] ?? '');
      let levels: Levels = { depth: 0, scope: this.globals };
      stack.frames.forEach((frame, at) => {
        const details = parseDict(texts[at] ?? '');
        levels = enter(levels, frame, details);
        frames.push({ frame, details, levels, coroutine: stack.coroutine });
      });
      index = stack.tip === 'resume' ? stacks.findIndex(({ coroutine }) => coroutine === stack.next) : -1;
    }
  }

  private section(name: string): string {
    const id = this.checkpoint.sections[name];
    return id === undefined ? '' : decodeTclUtf8(this.run.read(id)).replace(TRANSIENT_TOKEN, '<transient>');
  }

  private values(scope: Scope, levels?: Levels): Variables {
    const pairs = [...scope].map(([name, record]) => [name.replace(/^::/, ''), this.valueOf(record, levels)]);
    return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
  }

  private lookUp(scope: Scope | undefined, name: string, levels?: Levels): Value | undefined {
    const [base, key] = splitElement(name);
    const record = scope?.get(scope === this.globals ? base.replace(/^(::)?/, '::') : base);
    return record === undefined ? undefined : elementOf(this.valueOf(record, levels), key);
  }

  private valueOf(record: string, levels?: Levels): Value | undefined {
    const [kind = '', content = '', target = ''] = parseList(record);
    if (kind === 'link') {
      const level = Number(content.replace('#', ''));
      return this.lookUp(
        level === 0 || target.startsWith('::') ? this.globals : atDepth(levels, level)?.scope,
        target,
        levels,
      );
    }
    const text = kind.endsWith('-section') ? this.section(content) : content;
    if (kind.startsWith('array')) return Object.fromEntries(parseDict(text));
    return kind.startsWith('scalar') ? text : undefined;
  }
}
