import { parentOf, qualify, splitElement } from './names.js';

/** Whether a variable's value is unknown, and the elements for which the opposite holds. */
interface Knowledge {
  isUnknown: boolean;
  except: Set<string>;
}

/** Unsetting these would break the interpreter. */
export const NEVER_UNSET = new Set(['::env', '::auto_path']);

/** Which variables hold what a full run would have given them. All names are absolute. */
export class Variables {
  /** The variables of the script, whether or not they have a value. */
  readonly own = new Set<string>();
  /** The variables that were there before, and belong to Tcl or the host. */
  readonly foreign = new Set<string>();
  /** The variables that a `variable` command outside of procs has named. */
  readonly declared = new Set<string>();
  readonly namespaces = new Set(['::']);
  /** The variables whose value may be code, which an unbraced expression would run. */
  readonly holdCode = new Set<string>();
  /** Links made outside of procs. One whose command was skipped does not exist. */
  readonly links = new Map<string, { target: string; made: boolean }>();
  /** Tcl 8 takes a global variable for a name that a namespace does not have. */
  fallsBackToGlobal = true;
  private readonly knowledge = new Map<string, Knowledge>();
  /** Whether a skipped command may have set any variable. The script's are then unknown, unless listed above. */
  private allUnknown = false;

  get hasUnknowns(): boolean {
    return this.allUnknown || this.knowledge.size > 0;
  }

  /** The variables that a name may mean in a namespace, outside of procs or when it is qualified. */
  resolve(namespace: string, name: string): string[] {
    const [near, global] = [qualify(namespace, name), qualify('::', name)];
    if (near === global || this.declared.has(near) || !this.fallsBackToGlobal) return [near];
    if (name.includes('::')) return [this.namespaces.has(parentOf(near)) ? near : global];
    return this.own.has(global) || this.foreign.has(global) ? [near, global] : [near];
  }

  isUnknown(name: string): boolean {
    const [array, index] = splitElement(name);
    const known = this.knowledge.get(array);
    if (!known) return this.allUnknown && !this.foreign.has(array);
    return index ? known.isUnknown !== known.except.has(index) : known.isUnknown || known.except.size > 0;
  }

  markUnknown(name: string): void {
    this.own.add(splitElement(name)[0]);
    this.mark(name, true);
  }

  markAllUnknown(): void {
    this.allUnknown = true;
    for (const name of this.knowledge.keys()) if (!this.foreign.has(name)) this.knowledge.delete(name);
  }

  /** Records that a variable has its right value again, and returns how to undo that. */
  markKnown(name: string): (() => void) | undefined {
    if (!this.isUnknown(name)) return undefined;
    const [array, index] = splitElement(name);
    const before = this.knowledge.get(array);
    this.mark(name, false);
    return index
      ? () => this.mark(name, true)
      : () => (before ? this.knowledge.set(array, before) : this.knowledge.delete(array));
  }

  /** The variables and elements that are unknown now. */
  unknownNames(): string[] {
    return [...this.own].flatMap((name) => {
      const known = this.knowledge.get(name);
      if (known && !known.isUnknown) return [...known.except].map((index) => name + index);
      return this.isUnknown(name) ? [name] : [];
    });
  }

  private mark(name: string, unknown: boolean): void {
    const [array, index] = splitElement(name);
    if (!index) {
      this.knowledge.set(array, { isUnknown: unknown, except: new Set() });
      return;
    }
    const known = this.knowledge.get(array) ?? { isUnknown: this.isUnknown(array), except: new Set<string>() };
    this.knowledge.set(array, known);
    if (known.isUnknown === unknown) known.except.delete(index);
    else known.except.add(index);
  }
}
