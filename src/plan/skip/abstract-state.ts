import type { KnownState } from './effect-recorder.js';
import type { Effects } from './effects.js';
import { NEEDED_COMMANDS } from './interpreter.js';
import { splitElement } from './names.js';
import { Procs } from './procs.js';
import { NEVER_UNSET, Variables } from './variables.js';

/** What is known of the interpreter, given the commands that were taken and skipped so far. */
export class AbstractState implements KnownState {
  readonly variables = new Variables();
  readonly procs = new Procs();
  inFolder = true;
  /** Variables that may still hold a value that is no longer right. */
  private readonly stale = new Set<string>();
  /** The script's variables that may have a value. */
  private readonly valued = new Set<string>();

  /** Whether a command would do what it does in a full run, and nothing outside the interpreter. */
  allows(effects: Effects): boolean {
    if (!effects.pure || effects.returns || this.runsValue(effects)) return false;
    if (effects.readsAny && this.variables.hasUnknowns) return false;
    if (effects.procs.some(([name]) => NEEDED_COMMANDS.has(name))) return false;
    for (const name of effects.reads) if (this.variables.isUnknown(name)) return false;
    return true;
  }

  maySetAny(effects: Effects): boolean {
    return effects.writesAny || (effects.evaluatesWhole && this.handlesCode(effects));
  }

  addOwn(name: string): void {
    this.variables.own.add(name);
    this.valued.add(name);
  }

  /**
   * Records that a command has run, and returns how to undo that. `plainProc` is set for a lone `proc` command, whose
   * result is certain.
   */
  take(effects: Effects, plainProc = false): () => void {
    const { variables, procs } = this;
    const undoes = [...effects.assigned].map((name) => variables.markKnown(name));
    const holdsCode = this.handlesCode(effects);
    for (const name of effects.writes) {
      const [array] = splitElement(name);
      if (!variables.foreign.has(array)) this.addOwn(array);
      if (holdsCode) variables.holdCode.add(name).add(array);
    }
    for (const [name, proc] of effects.procs) {
      // After a proc of unknown name, the interpreter is asked for each body anew.
      if (name === '') procs.defined.clear();
      else if (plainProc && proc) {
        procs.defined.set(name, proc);
        procs.lost.delete(name);
        undoes.push(() => procs.defined.delete(name));
      } else procs.defined.delete(name);
      procs.named.add(name);
    }
    if (effects.declares && !plainProc) procs.descriptions.clear();
    this.declare(effects, true);
    return () => undoes.forEach((undo) => undo?.());
  }

  /** Records that a command has not run, so that all it may have changed is unknown. */
  skip(effects: Effects): void {
    const { variables, procs } = this;
    if (this.maySetAny(effects)) {
      variables.markAllUnknown();
      for (const name of this.valued) this.stale.add(name);
      this.valued.clear();
    }
    for (const name of effects.writes) {
      variables.markUnknown(name);
      this.stale.add(name);
    }
    for (const [name, proc] of effects.procs)
      if (name) procs.lost.set(name, [...(procs.lost.get(name) ?? []), ...(proc ? [proc] : [])]);
    if (effects.changesFolder) this.inFolder = false;
    this.declare(effects, false);
  }

  /** The names that must be unset before anything else runs. */
  takeStale(): string[] {
    const names = [...this.stale].filter((name) => !NEVER_UNSET.has(name));
    this.stale.clear();
    return names;
  }

  private declare(effects: Effects, made: boolean): void {
    for (const name of effects.namespaces) this.variables.namespaces.add(name);
    for (const name of effects.variables) this.variables.own.add(name);
    for (const [name, target] of effects.links) this.variables.links.set(name, { target, made });
    for (const [name, proc] of effects.methods)
      this.procs.methods.set(name, [...(this.procs.methods.get(name) ?? []), proc]);
  }

  /** Whether a value that looks like code is among those that the command has. */
  private handlesCode({ hasCode, reads, readsAny }: Effects): boolean {
    const { holdCode } = this.variables;
    return hasCode || (holdCode.size > 0 && (readsAny || [...reads].some((name) => holdCode.has(name))));
  }

  private runsValue(effects: Effects): boolean {
    return effects.evaluatesValue && this.handlesCode(effects);
  }
}
