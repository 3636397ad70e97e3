import path from 'node:path';
import { readConstruct } from '../../tcl/constructs.js';
import { quote } from '../../tcl/list.js';
import { Parser, parseScript } from '../../tcl/parse.js';
import type { Command, Span, Word } from '../../tcl/tree.js';
import { commandName, inside, isVerbatim, literal } from '../../tcl/words.js';
import { Batch } from './batch.js';
import type { Effects } from './effects.js';
import type { Interpreter } from './interpreter.js';
import type { Ledger } from './ledger.js';
import { qualify, splitElement } from './names.js';
import { asList } from './procs.js';
import type { Place, Scout } from './scout.js';
import type { SkipHost } from './types.js';
import { NEVER_UNSET } from './variables.js';
import { Walk } from './walk.js';

export interface Tally {
  taken: number;
  skipped: number;
}

const LARGEST_BATCH = 4096;
const DEEPEST_SOURCE = 100;

/** Goes through skipped code, and runs what is safe to run. */
export class Taker {
  readonly notes = new Set<string>();
  private depth = 0;

  constructor(
    private readonly host: SkipHost,
    private readonly interpreter: Interpreter,
    private readonly ledger: Ledger,
    private readonly scout: Scout,
  ) {}

  async script(place: Place, span: Span): Promise<Tally> {
    const tally = { taken: 0, skipped: 0 };
    const parser = new Parser(place.source.text, span.start, span.end);
    let batch: Batch | undefined;
    let limit = LARGEST_BATCH;
    /** Runs the batch. When it fails, the parser goes back, to find the failing command in smaller ones. */
    const flush = async (): Promise<boolean> => {
      const ran = batch;
      batch = undefined;
      if (!ran) return true;
      const ok = await this.runBatch(place, ran);
      if (ok) tally.taken += ran.size;
      else parser.at = ran.span.start;
      limit = ok ? Math.min(limit * 2, LARGEST_BATCH) : 1;
      return ok;
    };
    while (place.file?.ended !== 'yes') {
      const command = parser.next();
      if (!command || command.marker) {
        if ((await flush()) && !command) break;
        continue;
      }
      const quick = limit > 1 ? this.batchable(place, command) : undefined;
      if (quick) {
        (batch ??= new Batch(command.start)).add(command.end, quick, this.ledger.take(quick, quick.procs.length > 0));
        if (batch.size >= limit) await flush();
      } else if (await flush()) {
        tally[(await this.command(place, command)) ? 'taken' : 'skipped']++;
        limit = Math.max(limit, 2);
      }
    }
    return tally;
  }

  /** The effects of a command that can be taken, and undone, without asking the interpreter anything. */
  private batchable({ source: { text }, namespace, file }: Place, command: Command): Effects | undefined {
    const walk = new Walk(this.ledger);
    walk.command({ namespace }, text, command);
    const { effects } = walk;
    if (
      file?.ended === 'maybe' ||
      walk.questions.size > 0 ||
      !this.ledger.allows(effects) ||
      effects.readsAny ||
      effects.writesAny
    )
      return undefined;
    if (effects.declares && !(isPlainProc(text, command, effects) && this.isNewProc(effects))) return undefined;
    for (const name of effects.writes)
      if (NEVER_UNSET.has(name) || (!effects.assigned.has(name) && this.ledger.variables.isUnknown(name)))
        return undefined;
    return effects;
  }

  private isNewProc({ procs: [first] }: Effects): boolean {
    const { defined, lost } = this.ledger.procs;
    return !defined.has(first![0]) && !lost.has(first![0]);
  }

  private async runBatch({ source, namespace }: Place, batch: Batch): Promise<boolean> {
    await this.scout.unsetStale();
    const { overwritten } = batch;
    if (overwritten.length > 0) await this.interpreter.save(overwritten);
    if ((await this.host.run(source, batch.span, namespace)).ok) return true;
    if (overwritten.length > 0) await this.interpreter.restore(overwritten);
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
    const effects = await this.scout.effectsOf(place, text, command);
    const plainProc = isPlainProc(text, command, effects);
    if (place.file?.ended === 'maybe') {
      if (
        plainProc &&
        this.isNewProc(effects) &&
        this.ledger.allows(effects) &&
        (await this.run(place, command, effects, true))
      )
        return true;
    } else if (this.ledger.allows(effects)) {
      if (await this.run(place, command, effects, plainProc)) return true;
    } else if (effects.sources || effects.returns || effects.procs.length > 0) {
      const entered = await this.enterConstruct(place, command, effects);
      if (entered !== undefined) return entered;
    }
    await this.skip(place, command, effects);
    return false;
  }

  private async run(place: Place, command: Command, effects: Effects, plainProc: boolean): Promise<boolean> {
    const { variables } = this.ledger;
    await this.scout.unsetStale();
    const listed = async (): Promise<string[]> =>
      effects.writesAny ? this.interpreter.variablesIn([...variables.namespaces, ...effects.namespaces]) : [];
    const before = new Set(await listed());
    const { ok, result } = await this.host.run(place.source, command, place.namespace);
    for (const name of await listed()) if (!before.has(name)) this.ledger.give(name);
    if (!ok) {
      this.ledger.procs.found.clear();
      this.notes.add(`${where(place, command)} failed, so it was skipped: ${result.split('\n')[0]}`);
      return false;
    }
    this.ledger.take(effects, plainProc);
    // A variable that was left unset and has a value now got it from this command.
    const doubtful = [...effects.writes].filter(
      (name) => variables.isUnknown(name) && !NEVER_UNSET.has(splitElement(name)[0]),
    );
    if (doubtful.length > 0) for (const name of await this.interpreter.withValue(doubtful)) variables.settle(name);
    return true;
  }

  private async skip(place: Place, command: Command, effects: Effects): Promise<void> {
    const { text } = place.source;
    if (effects.changesFolder) {
      const isLone = commandName(text, command) === 'cd' && command.words.length === 2 && place.file?.ended !== 'maybe';
      this.scout.folder = isLone ? await this.scout.pathOf(place, written(text, command.words[1]!)) : undefined;
      this.notes.add(`The cd at ${where(place, command)} was not done.`);
    }
    if (this.ledger.maySetAny(effects))
      this.notes.add(`${where(place, command)} may set any variable, so all that were set before it are left unset.`);
    if (effects.returns && place.file)
      place.file.ended = place.file.ended === 'no' && commandName(text, command) === 'return' ? 'yes' : 'maybe';
    this.ledger.skip(effects);
  }

  /** Takes the pure part of a `namespace eval` or a `source`. Undefined when the command is neither. */
  private async enter(place: Place, command: Command): Promise<boolean | undefined> {
    const { text } = place.source;
    const { words } = command;
    const name = commandName(text, command);
    if (
      name === 'namespace' &&
      words.length === 4 &&
      literal(text, words[1]) === 'eval' &&
      isVerbatim(text, words[3]!)
    ) {
      const child = await this.scout.valueOf(place, written(text, words[2]!));
      if (child === undefined) return undefined;
      const namespace = qualify(place.namespace, child);
      await this.host.evaluate(`::namespace eval ${quote(namespace)} {}`);
      this.ledger.variables.namespaces.add(namespace);
      return this.whole({ ...place, namespace }, inside(words[3]!));
    }
    if (name !== 'source' || words.length < 2 || this.depth >= DEEPEST_SOURCE) return undefined;
    const file = await this.scout.pathOf(place, written(text, words.at(-1)!));
    if (file === undefined) return undefined;
    const source = this.scout.read(file);
    if (!source) {
      this.notes.add(`${where(place, command)} sources ${file}, which cannot be read.`);
      const walk = new Walk(this.ledger);
      walk.anything();
      await this.skip(place, command, walk.effects);
      return false;
    }
    this.depth++;
    const taken = await this.whole(
      { source, namespace: place.namespace, file: { ended: 'no' } },
      { start: 0, end: source.text.length },
    );
    this.depth--;
    return taken;
  }

  /** Follows an `if` or a `foreach` whose course is known, for the files and procs in it. */
  private async enterConstruct(place: Place, command: Command, effects: Effects): Promise<boolean | undefined> {
    const { text } = place.source;
    const construct = readConstruct(text, command);
    if (construct?.kind === 'if') {
      for (const { condition, body } of construct.arms) {
        const holds = condition
          ? await this.scout.valueOf(place, `[if ${written(text, condition)} {list 1} else {list 0}]`)
          : '1';
        if (holds === undefined) return undefined;
        if (holds === '1') return this.whole(place, inside(body));
      }
      return true;
    }
    if (
      construct?.kind !== 'foreach' ||
      construct.lists.length > 1 ||
      !effects.sources ||
      effects.breaks ||
      effects.returns
    )
      return undefined;
    const { variables, list } = construct.lists[0]!;
    const name = literal(text, variables);
    const items = name && /^\w+$/.test(name) ? asList(await this.scout.valueOf(place, written(text, list))) : undefined;
    if (!items) return undefined;
    let taken = true;
    for (const item of items) {
      const script = `set ${name} ${quote(item)}`;
      const setting = await this.scout.effectsOf(place, script, parseScript(script)[0]!);
      await this.scout.unsetStale();
      if (
        this.ledger.allows(setting) &&
        (await this.interpreter.compute(place.source, place.namespace, script)) !== undefined
      )
        this.ledger.take(setting);
      else this.ledger.skip(setting);
      taken = (await this.whole(place, inside(construct.body))) && taken;
    }
    return taken;
  }

  private async whole(place: Place, span: Span): Promise<boolean> {
    return (await this.script(place, span)).skipped === 0;
  }
}

function isPlainProc(text: string, command: Command, { procs }: Effects): boolean {
  return commandName(text, command) === 'proc' && procs.length === 1 && procs[0]![1] !== undefined;
}

function written(text: string, word: Word): string {
  return `${word.expand ? '{*}' : ''}${text.slice(word.start, word.end)}`;
}

function where({ source }: Place, { start }: Span): string {
  return `${path.basename(source.path ?? 'script')}:${source.lineAt(start)}`;
}
