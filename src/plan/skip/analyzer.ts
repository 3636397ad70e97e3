import path from 'node:path';
import { quote } from '../../tcl/list.js';
import { parseScript } from '../../tcl/parse.js';
import type { Source } from '../../tcl/source.js';
import type { Command } from '../../tcl/tree.js';
import { literal } from '../../tcl/words.js';
import type { Effects } from './effects.js';
import type { Interpreter } from './interpreter.js';
import type { AbstractState } from './abstract-state.js';
import { asList } from './procs.js';
import type { SkipHost } from './types.js';
import { EffectWalker } from './effect-walker.js';

/** Where a command stands. */
export interface Place {
  source: Source;
  namespace: string;
  /** Shared by all of a sourced file: whether a `return` has ended it. The main script is taken to go on. */
  file?: { ended: 'no' | 'maybe' | 'yes' };
}

/** Finds out what a command would do, with the help of the interpreter as it now stands. */
export class Analyzer {
  constructor(
    private readonly host: SkipHost,
    private readonly interpreter: Interpreter,
    private readonly state: AbstractState,
    /** The folder that a full run would be in. Undefined when that is not known. */
    public folder: string | undefined,
  ) {}

  async unsetStale(): Promise<void> {
    const names = this.state.takeStale();
    if (names.length > 0) await this.interpreter.call('UnsetVariables', names);
  }

  /** Walks a command until the interpreter has answered all that the walk asks. */
  async effectsOf(place: Place, text: string, command: Command): Promise<Effects> {
    const files = new Map<string, string | null | undefined>();
    for (;;) {
      const wanted = new Set<string>();
      const walk: EffectWalker = new EffectWalker(this.state, (word) => {
        // What the command has done before it reaches the word could make that name another file.
        const { changesFolder, writes, writesAny } = walk.effects;
        if (changesFolder || (word.includes('$') && (writes.size > 0 || writesAny))) return undefined;
        if (!files.has(word)) wanted.add(word);
        return files.get(word);
      });
      walk.command({ namespace: place.namespace }, text, command);
      if (walk.questions.size + wanted.size === 0) return walk.effects;
      for (const [key, question] of walk.questions)
        this.state.procs.descriptions.set(key, await this.interpreter.describe(...question));
      for (const word of wanted) {
        const file = await this.pathOf(place, word);
        files.set(word, file === undefined ? undefined : (this.read(file)?.text ?? null));
      }
    }
  }

  /** The value of a word, if it is pure and changes nothing. */
  async valueOf(place: Place, word: string): Promise<string | undefined> {
    const script = `::list ${word}`;
    const [command] = parseScript(script);
    if (!command) return undefined;
    const value = literal(script, command.words[1]);
    if (value !== undefined) return value;
    const effects = await this.effectsOf(place, script, command);
    if (!this.state.allows(effects) || effects.writes.size > 0 || effects.writesAny || effects.declares)
      return undefined;
    await this.unsetStale();
    const values = asList(await this.interpreter.compute(place.source, place.namespace, script));
    return values?.length === 1 ? values[0] : undefined;
  }

  /** The absolute path that a word would name in a full run. */
  async pathOf(place: Place, word: string): Promise<string | undefined> {
    const name = await this.valueOf(place, word);
    if (name === undefined || name.startsWith('~'))
      return name && this.interpreter.compute(place.source, '::', `file normalize ${quote(name)}`);
    return path.isAbsolute(name) ? path.resolve(name) : this.folder && path.resolve(this.folder, name);
  }

  read(file: string): Source | undefined {
    try {
      return this.host.read(file);
    } catch {
      return undefined;
    }
  }
}
