import type { Agent } from '../protocol/connection.js';
import type { MessageWords } from '../protocol/index.js';
import { Refusal } from '../refusal.js';
import type { TclValue } from '../tcl/list.js';
import type { Source } from '../tcl/source.js';
import { inside } from '../tcl/words.js';
import { Batches } from './batches.js';
import { type BodyEdits, BodyService } from './body-service.js';
import { reachesInto } from './breakpoints.js';
import { onlyDefinitions, type ProcDefinition } from './brief-commands.js';
import { type Code, formatPlace } from './code.js';
import type { Hooks } from './hooks.js';
import { Locator } from './locate.js';
import { quoteCommand } from './rewrite/error-trace.js';
import { quotedText } from './rewrite/lookup.js';
import { findUnitMark } from './rewrite/marks.js';
import { lineOfValueLine } from './rewrite/origin.js';
import type { Unit } from './rewrite/unit.js';
import { isUsersOwn, readSourceFile, type SourceFile } from './sources.js';

const MARKER_LINE = /^[ \t]*(?:(?:(?:::)?tclrun::)?(?:pause|checkpoint|bp)(?:[ \t]+[^\s{]\S*)?[ \t]*$|#[ \t]*tclrun:)/m;
const BP_CALL = /(?:^|[[{;]|tclrun:)[ \t]*(?:(?:::)?tclrun::)?bp\b/m;
const MARKER_WORDS = ['pause', 'checkpoint', 'bp'];
const MARKER_CALL =
  /(?:^|[[{;"]|tclrun:|\b(?:then|else|list)\b|\} )[ \t]*(?:(?:::)?tclrun::)?(?:pause|checkpoint|bp)(?![\w.])/m;
const RUNS_PROGRAM = /\b(?:exec|spawn)\s|\bopen\s+"?\|/;
const READS_INPUT = /stdin|stty|expect_(?:user|tty)/;
const READS_BY_CHAN = /chan[ \t]+(?:gets|read)[ \t]+stdin/;
const FILE_NOTE_LIMIT = 150;

/** One top-level command of a file, by its index in the file's outline. */
export interface FileCommand {
  unit: Unit;
  index: number;
}

interface CodeServiceParts {
  agent: Agent;
  code: Code;
  hooks: Hooks;
  /** Whether a person can step from `bp`, so that a file which has one needs hooks. */
  stepsAtBp: boolean;
  /** Whether the host is anything but plain tclsh. */
  isTool: boolean;
  edits(): BodyEdits | undefined;
  /** Returns the index that the main script's commands may go up to. */
  beforeMainCommand(index: number): Promise<number>;
}

/** Answers the agent's questions about code: what to run, and what it was before it was rewritten. */
export class CodeService {
  /** The file commands that the newest error has left, innermost first. */
  failedIn: FileCommand[] = [];
  /** Whether the run has markers, breakpoints or a debugger. */
  expectsStops = false;
  private followsLibraries = false;
  readonly bodies: BodyService;
  private readonly batches: Batches;

  constructor(private readonly parts: CodeServiceParts) {
    const { agent, code, hooks } = parts;
    this.batches = new Batches(code.policy);
    this.bodies = new BodyService({
      ...parts,
      expectsStops: () => this.expectsStops,
      withHooks: (answer) => this.withHooks(answer),
    });
    const locator = new Locator(code, (unit, index) => this.batches.bulkOf(unit)?.runs.has(index) ?? false);
    agent.on('source', (...words) => this.source(words));
    agent.on('commands', (unit, index) => this.commands(code.requireUnit(unit), Number(index)));
    agent.on('locate', (facts) => locator.locate(facts));
    agent.on(
      'mayStop',
      (text, isHooked, trustsComputed) =>
        hooks.everywhere || isHooked === '1' || code.reach.mayStop(text, trustsComputed === '1'),
    );
    agent.on('site', (command) => this.site(command));
    agent.on('bodyLine', (mark, line) => this.bodyLine(code.unit(findUnitMark(mark)), Number(line)));
    agent.on('fileLine', (unit, index, line) => [
      placeIn(code.requireUnit(unit), startLine(code.requireUnit(unit), Number(index)) + Number(line) - 1),
    ]);
    agent.on('trace', (trace) => code.originalTrace(trace));
    agent.on('fileTrace', (unit, index, line, trace) =>
      this.fileTrace(code.requireUnit(unit), Number(index), Number(line), trace),
    );
    agent.on('outcomeTrace', (unit, index, message, trace) =>
      this.outcomeTrace(code.requireUnit(unit), Number(index), message, trace),
    );
  }

  /** Notes a file that is about to run. */
  async begin(file: SourceFile): Promise<Source> {
    const { code, hooks, agent, stepsAtBp } = this.parts;
    const source = code.addFile(file);
    if (stepsAtBp && source.text.includes('bp') && BP_CALL.test(source.text)) {
      hooks.enableStepping();
      await agent.configure({ rewritesAtOnce: true });
    }
    code.policy.hasHooks ||= hooks.everywhere || hooks.breakpoints.length > 0;
    if (!this.expectsStops && (code.policy.hasHooks || callsMarker(source))) {
      this.expectsStops = code.policy.expectsStops = true;
      await agent.call('ExpectStops');
    }
    // Rewriting slows a library, which pays only where its loops may call back into work that must not be repeated.
    if (!this.followsLibraries && (this.parts.isTool || RUNS_PROGRAM.test(source.text))) {
      this.followsLibraries = true;
      await agent.call('FollowLibraries');
    }
    if (READS_INPUT.test(source.text)) await agent.call('WatchQuestions', READS_BY_CHAN.test(source.text));
    return source;
  }

  /** Passes an answer on once the hooks in it exist. */
  async withHooks<Answer>(answer: Answer): Promise<Answer> {
    const changes = this.parts.hooks.takeChanges();
    if (changes.length > 0) await this.parts.agent.call('SetHooks', changes);
    return answer;
  }

  /** Returns the file's unit. Without one, the host's own `source` reads the file, and raises its own errors. */
  private async source(words: MessageWords<'source'>): Promise<TclValue> {
    const [path, name, encoding, systemEncoding, foreignFlag, namespace, optionCount] = words;
    const { hooks, code } = this.parts;
    const isForeign = foreignFlag === '1';
    let file: SourceFile;
    try {
      file = {
        ...readSourceFile(path, encoding || undefined, systemEncoding),
        namespaces: namespace === '::' ? undefined : [namespace],
      };
      const isNamed = this.parts.hooks.breakpoints.some((breakpoint) => reachesInto(breakpoint, file.source));
      const isLeftAlone = isForeign && !isNamed && !MARKER_LINE.test(file.source.text);
      if (isLeftAlone && !isUsersOwn(path)) return '';
      const isWatched = hooks.everywhere || hooks.breakpoints.length > 0 || code.policy.probes || optionCount !== '0';
      const procs = isWatched ? undefined : onlyDefinitions(file.source.text, namespace);
      // No stop can lie under `package require`, so only the bodies that the file defines are rewritten. Nobody looks at
      // the single commands of a file of procs either, and the host runs it several times as fast by itself.
      if (isLeftAlone || procs) {
        const source = await this.begin(file);
        return ['', source.id, '', this.placesOf(source, procs ?? [])];
      }
      if (!file.source.outline) return '';
    } catch (error) {
      if (error instanceof Refusal) return '';
      throw error;
    }
    const unit = this.parts.code.addFileUnit(await this.begin(file), name);
    return [unit.id, '', await this.commands(unit, 0)];
  }

  /** What `NoteDefined` in procs.tcl takes. It is empty where the agent must follow each definition by itself. */
  private placesOf(source: Source, procs: ProcDefinition[]): TclValue[] {
    const isPlain = ({ name, body }: ProcDefinition): boolean => body.form === 'braced' && !name.includes(':::');
    if (procs.length === 0 || !procs.every(isPlain) || new Set(procs.map(({ name }) => name)).size < procs.length)
      return [];
    this.parts.code.sources.holdsBody(source);
    return procs.flatMap(({ name, formals, body }) => [name, formals, formatPlace({ source, ...inside(body) })]);
  }

  private async commands(unit: Unit, index: number): Promise<TclValue> {
    const { hooks, isTool } = this.parts;
    // A tool's own messages name the line, and its commands cost far more than a safe point.
    const mayJoin = !this.expectsStops && !isTool;
    const count = unit.source.outline.starts.length;
    const until = unit.direct ? await this.parts.beforeMainCommand(index) : count;
    return this.withHooks(
      this.batches.take({ unit, from: index, until, hasHooks: hooks.mayHook(unit.source), mayJoin }),
    );
  }

  private site(command: string): TclValue {
    const { code } = this.parts;
    const site = code.siteOf(command);
    const placed = site && code.placed(site);
    if (!placed) return '';
    if (site.role !== 'call') return 'helper';
    const { unit, offset } = site;
    const place = code.isLiteral(unit) ? placeIn(unit, unit.source.lineAt(offset)) : [];
    return [[...place, 'cmd', quotedText(unit, placed)], unit.kind === 'proc' ? unit.name : ''];
  }

  private bodyLine(unit: Unit | undefined, line: number): TclValue {
    return unit && this.parts.code.isLiteral(unit) ? [placeIn(unit, lineOfValueLine(unit.source, unit, line))] : '';
  }

  private fileTrace(unit: Unit, sentIndex: number, line: number, trace: string): string {
    const index = this.batches.bulkOf(unit)?.indexAtLine(sentIndex, line) ?? sentIndex;
    if (!trace.includes('\n    (file "')) this.failedIn = [];
    this.failedIn.push({ unit, index });
    const name = unit.name.length > FILE_NOTE_LIMIT ? `${unit.name.slice(0, FILE_NOTE_LIMIT)}...` : unit.name;
    return `${this.parts.code.originalTrace(trace)}\n    (file "${name}" line ${unit.direct ? startLine(unit, index) : startLine(unit, sentIndex) + line - 1})`;
  }

  /** For `break` or `return -code error` at the top of the main script. */
  private outcomeTrace(unit: Unit, index: number, message: string, trace: string): string {
    const command = unit.source.entry(index)!;
    const quote = quoteCommand('while executing', unit.source.text.slice(command.start, command.terminator));
    return this.fileTrace(unit, index, 1, trace || message + quote);
  }
}

/** The plain search comes first, because the pattern is slow on a huge file. */
function callsMarker({ text }: Source): boolean {
  return MARKER_WORDS.some((word) => text.includes(word)) && MARKER_CALL.test(text);
}

function startLine({ source }: Unit, index: number): number {
  return source.lineAt(source.outline.starts[index] ?? source.text.length);
}

function placeIn({ source }: Unit, line: number): TclValue[] {
  return source.path === undefined ? [] : ['type', 'source', 'line', line, 'file', source.path];
}
