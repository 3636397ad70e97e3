import path from 'node:path';
import { type ConstructOf, type ListLoop, readConstruct } from '../../tcl/constructs.js';
import { quote } from '../../tcl/list.js';
import { Parser, parseScript } from '../../tcl/parse.js';
import type { Command, Span, Word } from '../../tcl/tree.js';
import { commandName, inside, isVerbatim, literal } from '../../tcl/words.js';
import { Batch } from './batch.js';
import type { Effects } from './effects.js';
import type { Interpreter } from './interpreter.js';
import type { AbstractState } from './abstract-state.js';
import { qualify, splitElement } from './names.js';
import { asList } from './procs.js';
import type { Place, Analyzer } from './analyzer.js';
import type { SkipHost } from './types.js';
import { NEVER_UNSET } from './variables.js';
import { EffectWalker } from './effect-walker.js';

export interface Counts {
  taken: number;
  skipped: number;
}

const MAX_BATCH_SIZE = 4096;
const MAX_SOURCE_DEPTH = 100;

/** Goes through the code before the starting point, runs what is safe to run, and skips the rest. */
export class PartialEvaluator {
  readonly notes = new Set<string>();
  private sourceDepth = 0;

  constructor(
    private readonly host: SkipHost,
    private readonly interpreter: Interpreter,
    private readonly state: AbstractState,
    private readonly analyzer: Analyzer,
  ) {}

  async script(place: Place, span: Span): Promise<Counts> {
    const counts = { taken: 0, skipped: 0 };
    const parser = new Parser(place.source.text, span.start, span.end);
    let batch: Batch | undefined;
    let limit = MAX_BATCH_SIZE;
    /** Runs the batch. When it fails, the parser goes back, to find the failing command in smaller ones. */
    const flush = async (): Promise<boolean> => {
      const ran = batch;
      batch = undefined;
      if (!ran) return true;
      const ok = await this.runBatch(place, ran);
      if (ok) counts.taken += ran.size;
      else parser.at = ran.span.start;
      limit = ok ? Math.min(limit * 2, MAX_BATCH_SIZE) : 1;
      return ok;
    };
    while (place.file?.ended !== 'yes') {
      const command = parser.next();
      if (!command || command.marker) {
        if ((await flush()) && !command) break;
        continue;
      }
      const effects = limit > 1 ? this.batchable(place, command) : undefined;
      if (effects) {
        const undo = this.state.take(effects, effects.procs.length > 0);
        batch ??= new Batch(command.start);
        batch.add(command.end, effects, undo);
        if (batch.size >= limit) await flush();
      } else if (await flush()) {
        const isTaken = await this.command(place, command);
        counts[isTaken ? 'taken' : 'skipped']++;
        limit = Math.max(limit, 2);
      }
    }
    return counts;
  }

  /** The effects of a command that can be taken, and undone, without asking the interpreter anything. */
  private batchable({ source: { text }, namespace, file }: Place, command: Command): Effects | undefined {
    const walk = new EffectWalker(this.state);
    walk.command({ namespace }, text, command);
    const { effects } = walk;
    const { variables } = this.state;
    if (file?.ended === 'maybe' || walk.questions.size > 0) return undefined;
    if (!this.state.allows(effects) || effects.readsAny || effects.writesAny) return undefined;
    if (effects.declares && !(isPlainProc(text, command, effects) && this.definesNewProc(effects))) return undefined;
    for (const name of effects.writes) {
      const mayStayUnknown = !effects.assigned.has(name) && variables.isUnknown(name);
      if (mayStayUnknown || NEVER_UNSET.has(name)) return undefined;
    }
    return effects;
  }

  private definesNewProc({ procs }: Effects): boolean {
    const { defined, lost } = this.state.procs;
    return procs.every(([name]) => !defined.has(name) && !lost.has(name));
  }

  private async runBatch({ source, namespace }: Place, batch: Batch): Promise<boolean> {
    await this.analyzer.unsetStale();
    const { overwritten } = batch;
    if (overwritten.length > 0) await this.interpreter.call('BackUpVariables', overwritten);
    if ((await this.host.run(source, batch.span, namespace)).ok) return true;
    if (overwritten.length > 0) await this.interpreter.call('RestoreBackup', overwritten);
    batch.undo();
    return false;
  }

  /** Whether all of the command was taken. */
  private async command(place: Place, command: Command): Promise<boolean> {
    const { text } = place.source;
    if (place.file?.ended !== 'maybe') {
      const entered = await this.enter(place, command);
      if (entered !== undefined) return entered;
    }
    const effects = await this.analyzer.effectsOf(place, text, command);
    const plainProc = isPlainProc(text, command, effects);
    if (place.file?.ended === 'maybe') {
      // The file may have returned already. A new proc does no harm even then.
      const isHarmless = plainProc && this.definesNewProc(effects) && this.state.allows(effects);
      if (isHarmless && (await this.run(place, command, effects, true))) return true;
    } else if (this.state.allows(effects)) {
      if (await this.run(place, command, effects, plainProc)) return true;
    } else if (effects.sources || effects.returns || effects.procs.length > 0) {
      const entered = await this.enterConstruct(place, command, effects);
      if (entered !== undefined) return entered;
    }
    await this.skip(place, command, effects);
    return false;
  }

  private async run(place: Place, command: Command, effects: Effects, plainProc: boolean): Promise<boolean> {
    const { variables } = this.state;
    await this.analyzer.unsetStale();
    const listed = async (): Promise<string[]> =>
      effects.writesAny ? this.interpreter.variablesIn([...variables.namespaces, ...effects.namespaces]) : [];
    const before = new Set(await listed());
    const { ok, result } = await this.host.run(place.source, command, place.namespace);
    for (const name of await listed()) if (!before.has(name)) this.state.addOwn(name);
    if (!ok) {
      this.state.procs.descriptions.clear();
      this.notes.add(`${where(place, command)} failed, so it was skipped: ${result.split('\n')[0]}`);
      return false;
    }
    this.state.take(effects, plainProc);
    // A variable that was left unset and has a value now got it from this command.
    const unknown = [...effects.writes].filter(
      (name) => variables.isUnknown(name) && !NEVER_UNSET.has(splitElement(name)[0]),
    );
    if (unknown.length > 0) for (const name of await this.interpreter.withValue(unknown)) variables.markKnown(name);
    return true;
  }

  private async skip(place: Place, command: Command, effects: Effects): Promise<void> {
    const { text } = place.source;
    if (effects.changesFolder) {
      const [, folder, extra] = command.words;
      const isLone = commandName(text, command) === 'cd' && folder && !extra && place.file?.ended !== 'maybe';
      this.analyzer.folder = isLone ? await this.analyzer.pathOf(place, written(text, folder)) : undefined;
      this.notes.add(`The cd at ${where(place, command)} was not done.`);
    }
    if (this.state.maySetAny(effects))
      this.notes.add(`${where(place, command)} may set any variable, so all that were set before it are left unset.`);
    if (effects.returns && place.file)
      place.file.ended = place.file.ended === 'no' && commandName(text, command) === 'return' ? 'yes' : 'maybe';
    this.state.skip(effects);
  }

  /** Takes the pure part of a `namespace eval` or a `source`. Undefined when the command is neither. */
  private async enter(place: Place, command: Command): Promise<boolean | undefined> {
    const name = commandName(place.source.text, command);
    if (name === 'namespace') return this.enterNamespace(place, command);
    return name === 'source' ? this.enterSource(place, command) : undefined;
  }

  private async enterNamespace(place: Place, { words }: Command): Promise<boolean | undefined> {
    const { text } = place.source;
    const [, subcommand, name, body, extra] = words;
    if (!name || !body || extra || literal(text, subcommand) !== 'eval' || !isVerbatim(text, body)) return undefined;
    const child = await this.analyzer.valueOf(place, written(text, name));
    if (child === undefined) return undefined;
    const namespace = qualify(place.namespace, child);
    await this.host.call('MakeNamespace', namespace);
    this.state.variables.namespaces.add(namespace);
    return this.takesWhole({ ...place, namespace }, inside(body));
  }

  private async enterSource(place: Place, command: Command): Promise<boolean | undefined> {
    const fileName = command.words.slice(1).at(-1);
    if (!fileName || this.sourceDepth >= MAX_SOURCE_DEPTH) return undefined;
    const file = await this.analyzer.pathOf(place, written(place.source.text, fileName));
    if (file === undefined) return undefined;
    const source = this.analyzer.read(file);
    if (!source) {
      this.notes.add(`${where(place, command)} sources ${file}, which cannot be read.`);
      const walk = new EffectWalker(this.state);
      walk.anything();
      await this.skip(place, command, walk.effects);
      return false;
    }
    this.sourceDepth++;
    const taken = await this.takesWhole(
      { source, namespace: place.namespace, file: { ended: 'no' } },
      { start: 0, end: source.text.length },
    );
    this.sourceDepth--;
    return taken;
  }

  /** Follows an `if` or a `foreach` whose course is known, for the files and procs in it. */
  private async enterConstruct(place: Place, command: Command, effects: Effects): Promise<boolean | undefined> {
    const construct = readConstruct(place.source.text, command);
    if (construct?.kind === 'if') return this.enterIf(place, construct);
    const runsToItsEnd = !effects.breaks && !effects.returns;
    const sourcesInLoop = construct?.kind === 'foreach' && construct.lists.length === 1 && effects.sources;
    return sourcesInLoop && runsToItsEnd ? this.unrollLoop(place, construct) : undefined;
  }

  private async enterIf(place: Place, { arms }: ConstructOf<'if'>): Promise<boolean | undefined> {
    for (const { condition, body } of arms) {
      const test = condition && `[if ${written(place.source.text, condition)} {list 1} else {list 0}]`;
      const holds = test ? await this.analyzer.valueOf(place, test) : '1';
      if (holds === undefined) return undefined;
      if (holds === '1') return this.takesWhole(place, inside(body));
    }
    return true;
  }

  private async unrollLoop(place: Place, { lists, body }: ListLoop): Promise<boolean | undefined> {
    const { text } = place.source;
    const [{ variables, list }] = lists;
    const name = literal(text, variables);
    const items =
      name && /^\w+$/.test(name) ? asList(await this.analyzer.valueOf(place, written(text, list))) : undefined;
    if (!items) return undefined;
    let taken = true;
    for (const item of items) {
      await this.setLoopVariable(place, `set ${name} ${quote(item)}`);
      taken = (await this.takesWhole(place, inside(body))) && taken;
    }
    return taken;
  }

  private async setLoopVariable(place: Place, script: string): Promise<void> {
    for (const command of parseScript(script)) {
      const effects = await this.analyzer.effectsOf(place, script, command);
      await this.analyzer.unsetStale();
      const result = this.state.allows(effects)
        ? await this.interpreter.compute(place.source, place.namespace, script)
        : undefined;
      if (result === undefined) this.state.skip(effects);
      else this.state.take(effects);
    }
  }

  private async takesWhole(place: Place, span: Span): Promise<boolean> {
    return (await this.script(place, span)).skipped === 0;
  }
}

function isPlainProc(text: string, command: Command, { procs }: Effects): boolean {
  return commandName(text, command) === 'proc' && procs.length === 1 && procs[0]?.[1] !== undefined;
}

function written(text: string, word: Word): string {
  return `${word.expand ? '{*}' : ''}${text.slice(word.start, word.end)}`;
}

function where({ source }: Place, { start }: Span): string {
  return `${path.basename(source.path ?? 'script')}:${source.lineAt(start)}`;
}
