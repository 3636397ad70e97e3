import { Effects } from './effects.js';
import { splitElement } from './names.js';
import type { Proc, Procs } from './procs.js';
import type { Variables } from './variables.js';

/** The absolute name of a variable, or undefined when it could be any. */
export type Target = string | undefined;

/** A Tcl frame that the walked code would run in. */
export interface Frame {
  namespace: string;
  /** Only in a proc: what its linked locals stand for. */
  links?: Map<string, Target[]>;
  /** Parameters whose value is known. */
  constants?: Map<string, string>;
  caller?: Frame;
  proc?: Proc;
  /** Set in a proc of a package or the host, which is taken to change only the variables that it names. */
  library?: boolean;
}

/** What a walk needs of the abstract state. */
export interface KnownState {
  variables: Variables;
  procs: Procs;
  /** Whether the interpreter is still in the folder where a full run would be. */
  inFolder: boolean;
}

const LOOKS_LIKE_CODE = /[[$]|rand\b/;

/** Records what code does to variables. A name that is undefined is a computed one. */
export class EffectRecorder {
  readonly effects = new Effects();
  /** Commands that the interpreter must be asked about before the effects are known. */
  readonly questions = new Map<string, [namespace: string, name: string]>();
  /** The procs that have been walked, with their arguments. */
  readonly seen = new Map<Proc, Set<string>>();
  /** The names of `effects.assigned` in order, so that `maybe` can take back the newest. */
  private readonly assignments: string[] = [];
  private library = false;

  constructor(
    readonly state: KnownState,
    /** The text of the file that a word names, or null for none. Undefined when that cannot be known. */
    readonly fileNamed: (word: string) => string | null | undefined = () => undefined,
  ) {}

  /** The global and namespace variables that a name may mean. A proc's plain local means none. */
  targets(frame: Frame, name: string | undefined): Target[] {
    if (name === undefined) {
      this.effects.readsAny ||= !frame.links && frame.namespace !== '::';
      return [undefined];
    }
    const [array, index] = splitElement(name);
    if (frame.links && !array.includes('::'))
      return (frame.links.get(array) ?? []).map((target) => target && (target.endsWith(')') ? target : target + index));
    const { variables } = this.state;
    const candidates = variables.resolve(frame.namespace, array);
    // Which of them it is depends on which exists.
    if (candidates.length > 1) for (const full of candidates) this.effects.reads.add(full);
    return candidates.flatMap((full) => {
      const link = variables.links.get(full);
      if (link && !link.made) this.effects.pure = false;
      const fresh = this.effects.links.filter(([from]) => from === full).map(([, target]) => target + index);
      return [(link?.target ?? full) + index, ...fresh];
    });
  }

  read(frame: Frame, name: string | undefined): void {
    for (const target of this.targets(frame, name)) {
      if (target === undefined) this.effects.readsAny = true;
      else if (!this.effects.assigned.has(target)) this.effects.reads.add(target);
    }
  }

  /** Records that a variable may be set. */
  write(frame: Frame, name: string | undefined): Target[] {
    if (name !== undefined) frame.constants?.delete(name);
    const targets = this.targets(frame, name);
    for (const target of targets) {
      if (target === undefined) this.effects.writesAny ||= !this.library;
      else if (!this.library || this.belongsToScript(target)) this.effects.writes.add(target);
    }
    return targets;
  }

  /** Records that a variable gets a value that does not depend on its old one. */
  assign(frame: Frame, name: string | undefined): void {
    const [target, other] = this.write(frame, name);
    if (target === undefined || other !== undefined || this.effects.assigned.has(target)) return;
    this.effects.assigned.add(target);
    this.assignments.push(target);
  }

  update(frame: Frame, name: string | undefined): void {
    this.read(frame, name);
    this.write(frame, name);
  }

  /** Walks code that may not run, or not to its end. */
  maybe(walk: () => void, library = this.library): void {
    const [known, outer] = [this.assignments.length, this.library];
    this.library = library;
    walk();
    this.library = outer;
    for (const name of this.assignments.splice(known)) this.effects.assigned.delete(name);
  }

  /** Records code that cannot be seen, and so may do anything. */
  anything(): void {
    this.effects.pure = false;
    this.effects.writesAny ||= !this.library;
  }

  /** Records values that may end up in a variable, and from there in an unbraced expression. */
  data(words: { value?: string }[]): void {
    this.effects.hasCode ||= words.some(({ value }) => value !== undefined && LOOKS_LIKE_CODE.test(value));
  }

  /** The value of a word that is just `$parameter`. */
  constant(frame: Frame, content: string): string | undefined {
    return content.startsWith('$') ? frame.constants?.get(content.slice(1).replace(/^\{(.*)\}$/, '$1')) : undefined;
  }

  private belongsToScript(target: string): boolean {
    const [array] = splitElement(target);
    return (
      this.state.variables.own.has(array) || (array.lastIndexOf('::') === 0 && !this.state.variables.foreign.has(array))
    );
  }
}
