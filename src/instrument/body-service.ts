import { existsSync } from 'node:fs';
import type { CodeRef } from '../../checkpoints/format.js';
import type { Agent } from '../protocol/connection.js';
import type { MessageWords } from '../protocol/index.js';
import { bodiesOf, readConstruct } from '../tcl/constructs.js';
import { parseList, type TclValue } from '../tcl/list.js';
import { parseScript } from '../tcl/parse.js';
import type { Source } from '../tcl/source.js';
import { literal } from '../tcl/words.js';
import { namesProc } from './breakpoints.js';
import { type Code, formatPlace, type Origin, parseCodeRef, prologueOf } from './code.js';
import type { Hooks } from './hooks.js';
import { type Body, findInFiles, findOrigin } from './origins.js';
import type { Unit } from './rewrite/unit.js';
import { readSourceFile } from './sources.js';

/** The place of a library's body, which no file of the script's holds. */
const LIBRARY = '-';

/** Where the bodies that a checkpoint holds stand after the user's edits. */
export interface BodyEdits {
  relocate(code: CodeRef): { code: CodeRef; formals?: string } | undefined;
  changedBody(saved: { name: string; owner: string; text: string }): { code: CodeRef; formals?: string } | undefined;
}

interface BodyServiceParts {
  agent: Agent;
  code: Code;
  hooks: Pick<Hooks, 'breakpoints' | 'mayHook'>;
  edits(): BodyEdits | undefined;
  expectsStops(): boolean;
  withHooks(answer: TclValue): Promise<TclValue>;
}

function untouched(formals: string): TclValue {
  return [formals, '', '', ''];
}

/** Answers the agent's questions about the bodies of procs, methods, lambdas and blocks. */
export class BodyService {
  /** The files that breakpoints name, once they have been read. */
  private breakpointFiles?: Source[];

  constructor(private readonly parts: BodyServiceParts) {
    const { agent } = parts;
    agent.on('body', (kind, name, formals, text, sites, namespace) =>
      this.newBody({ kind: kind as Unit['kind'], name, text }, formals, parseList(sites), namespace),
    );
    agent.on('firstCall', (...words) => this.firstCall(words));
    agent.on('places', (questions) =>
      parseList(questions).map((question) => {
        const [name = '', text = '', place = ''] = parseList(question);
        return this.settle(place, name, text);
      }),
    );
    agent.on('savedBody', (...words) => this.savedBody(words));
  }

  breakpointsChanged(): void {
    this.breakpointFiles = undefined;
  }

  /** What `Adopt` in bodies.tcl takes. */
  adopted(unit: Unit, formals: string): Promise<TclValue> {
    const { code, withHooks } = this.parts;
    return withHooks([formals, code.rewrite(unit), code.originalText(unit), formatPlace(unit)]);
  }

  savedBody([kind, name, formals, text, unsettled, owner]: MessageWords<'savedBody'>): TclValue | Promise<TclValue> {
    const { code, expectsStops } = this.parts;
    const edits = this.parts.edits();
    const place = this.settle(unsettled, name, text);
    const saved = parseCodeRef(place);
    const moved = place === LIBRARY ? edits?.changedBody({ name, owner, text }) : saved && edits?.relocate(saved);
    let origin = this.originAt(moved?.code ?? saved, prologueOf(text, place));
    if (place !== LIBRARY) origin ??= code.anonymous(text);
    origin ??= this.namedByBreakpoint(name, text);
    // A proc can wait for its first call, but Tcl does not tell of a method's.
    if (kind === 'method' && expectsStops()) origin ??= this.ofLibrary(text);
    if (!origin || this.isDamaged(text)) return untouched(formals);
    return this.adopted(code.addUnit(kind as Unit['kind'], name, origin), moved?.formals ?? formals);
  }

  private newBody(body: Body, formals: string, sites: string[], namespace?: string): TclValue | Promise<TclValue> {
    const { code } = this.parts;
    const { kind, name, text } = body;
    if (this.isDamaged(text)) return untouched(formals);
    const origin = findOrigin(code, body, sites) ?? code.anonymous(this.withWrittenBodiesApart(body, sites));
    const isNamed = kind === 'proc' || kind === 'method';
    const unit = code.addUnit(kind, isNamed ? name : '', origin, kind === 'block' && name === '1');
    if (kind === 'lambda') unit.lambda = name;
    unit.namespace ??= namespace;
    return this.adopted(unit, formals);
  }

  /**
   * A home-made loop often builds a real one around the body that it was given: `uplevel [list while $test $body]`. To have
   * the breakpoints in that body, the generated loop runs it as a block of its own, which is then found in its file.
   */
  private withWrittenBodiesApart({ kind, text }: Body, sites: string[]): string {
    const { code, hooks } = this.parts;
    if (kind !== 'block' || hooks.breakpoints.length === 0) return text;
    const bodies = parseScript(text).flatMap((command) => {
      const construct = readConstruct(text, command);
      return construct ? bodiesOf(construct) : [];
    });
    let result = text;
    for (const word of bodies.filter(({ form }) => form === 'braced').reverse()) {
      const found = findOrigin(code, { kind, name: '', text: literal(text, word) ?? '' }, sites);
      if (!found || !hooks.mayHook(found.source)) continue;
      const call = `{::tclrun::RunCallback ${text.slice(word.start, word.end)}}`;
      result = result.slice(0, word.start) + call + result.slice(word.end);
    }
    return result;
  }

  private firstCall([name, formals, text, place, rivals]: MessageWords<'firstCall'>): TclValue | Promise<TclValue> {
    const { code } = this.parts;
    for (const rival of parseList(rivals)) code.addRival(rival);
    const sites = sitesOf(place);
    if (sites) return this.newBody({ kind: 'proc', name, text }, formals, sites);
    if (this.isDamaged(text)) return untouched(formals);
    const origin =
      place === LIBRARY ? this.ofLibrary(text) : this.originAt(parseCodeRef(place), prologueOf(text, place));
    return this.adopted(code.addUnit('proc', name, origin ?? code.anonymous(text)), formals);
  }

  /** Works out a proc's place, if the agent knows only what was running when it was defined. */
  private settle(place: string, name: string, text: string): string {
    const { code } = this.parts;
    const sites = sitesOf(place);
    if (!sites) return place;
    const origin = findOrigin(code, { kind: 'proc', name, text }, sites);
    if (origin) code.sources.holdsBody(origin.source);
    return origin ? formatPlace(origin) : '';
  }

  private originAt(span: CodeRef | undefined, prologue: string): Origin | undefined {
    const source = span && this.parts.code.sources.get(span.source);
    return source && { ...span, source, prologue, isLiteral: prologue === '' };
  }

  private ofLibrary(text: string): Origin {
    return { ...this.parts.code.anonymous(text), isLibrary: true };
  }

  /** Half a surrogate pair does not come through the connection whole. */
  private isDamaged(text: string): boolean {
    return text.includes('\uFFFD') && !findInFiles(text, this.parts.code.sources.files());
  }

  /** A library's code is treated as the script's where a breakpoint names it. */
  private namedByBreakpoint(name: string, text: string): Origin | undefined {
    const { code, hooks } = this.parts;
    this.breakpointFiles ??= hooks.breakpoints.flatMap(({ file }) =>
      file?.startsWith('/') && existsSync(file) ? readSourceFile(file, undefined).source : [],
    );
    const found = findInFiles(text, this.breakpointFiles);
    const path = found?.source.path;
    if (found && path) return { ...found, source: code.addFile(readSourceFile(path, undefined)) };
    return hooks.breakpoints.some((breakpoint) => namesProc(breakpoint, name)) ? code.anonymous(text) : undefined;
  }
}

function sitesOf(place: string): string[] | undefined {
  return place.startsWith('?') ? parseList(parseList(place)[1] ?? '') : undefined;
}
