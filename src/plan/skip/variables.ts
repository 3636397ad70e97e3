import { parentOf, qualify, splitElement } from './names.js';

/** Whether a variable's value is unknown, and the elements for which the opposite holds. */
interface Doubt {
  whole: boolean;
  except: Set<string>;
}

/** Unsetting these would break the interpreter. */
export const NEVER_UNSET = new Set(['::env', '::auto_path']);

/** Which variables hold what a full run would have given them. All names are absolute. */
export class Variables {
  /** The variables of the script, whether or not they have a value. */
  readonly own = new Set<string>();
  /** Those that were there before, and belong to Tcl or the host. */
  readonly foreign = new Set<string>();
  /** Those that a `variable` command outside of procs has named. */
  readonly declared = new Set<string>();
  readonly namespaces = new Set(['::']);
  /** Those whose value may be code, which an unbraced expression would run. */
  readonly holdCode = new Set<string>();
  /** Links made outside of procs. One whose command was skipped does not exist. */
  readonly links = new Map<string, { target: string; made: boolean }>();
  /** Tcl 8 takes a global variable for a name that a namespace does not have. */
  fallsBackToGlobal = true;
  private readonly doubts = new Map<string, Doubt>();
  private doubtsAll = false;

  get hasDoubts(): boolean {
    return this.doubtsAll || this.doubts.size > 0;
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
    const doubt = this.doubts.get(array);
    if (!doubt) return this.doubtsAll && !this.foreign.has(array);
    return index ? doubt.whole !== doubt.except.has(index) : doubt.whole || doubt.except.size > 0;
  }

  forget(name: string): void {
    this.own.add(splitElement(name)[0]);
    this.mark(name, true);
  }

  forgetAll(): void {
    this.doubtsAll = true;
    for (const name of this.doubts.keys()) if (!this.foreign.has(name)) this.doubts.delete(name);
  }

  /** Records that a variable is right again, and returns how to take that back. */
  settle(name: string): (() => void) | undefined {
    if (!this.isUnknown(name)) return undefined;
    const [array, index] = splitElement(name);
    const before = this.doubts.get(array);
    this.mark(name, false);
    return index
      ? () => this.mark(name, true)
      : () => (before ? this.doubts.set(array, before) : this.doubts.delete(array));
  }

  /** The variables and elements that are in doubt now. */
  unknownNames(): string[] {
    return [...this.own].flatMap((name) => {
      const doubt = this.doubts.get(name);
      if (doubt && !doubt.whole) return [...doubt.except].map((index) => name + index);
      return this.isUnknown(name) ? [name] : [];
    });
  }

  private mark(name: string, unknown: boolean): void {
    const [array, index] = splitElement(name);
    if (!index) return void this.doubts.set(array, { whole: unknown, except: new Set() });
    const doubt = this.doubts.get(array) ?? { whole: this.isUnknown(array), except: new Set<string>() };
    this.doubts.set(array, doubt);
    if (doubt.whole === unknown) doubt.except.delete(index);
    else doubt.except.add(index);
  }
}
