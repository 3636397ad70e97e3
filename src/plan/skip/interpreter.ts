import { Refusal } from '../../refusal.js';
import { formatValue, parseDict, parseList, quote, type TclValue } from '../../tcl/list.js';
import type { Source } from '../../tcl/source.js';
import { parentOf } from './names.js';
import { type Found, Proc } from './procs.js';
import type { SkipHost } from './types.js';

/** The commands that the questions below call. A script's own versions of them could have outside effects. */
export const NEEDED = new Set(
  'apply array catch dict foreach if info interp lappend list namespace regexp return set string unset uplevel variable'
    .split(' ')
    .map((name) => `::${name}`),
);

// Each lambda has locals of its own, so that asking leaves nothing behind.

const DESCRIBE = `{namespace name} {
  if {![namespace exists $namespace]} {set namespace ::}
  if {[catch {namespace eval $namespace [list ::namespace origin $name]} origin]} {return}
  set found [dict create origin $origin]
  catch {
    set formals {}
    foreach formal [info args $origin] {
      if {[info default $origin $formal value]} {lappend formals [list $formal $value]} else {lappend formals [list $formal]}
    }
    dict set found body [info body $origin]
    dict set found formals $formals
  }
  if {[namespace ensemble exists $origin]} {
    set options [namespace ensemble configure $origin]
    set map [dict get $options -map]
    if {$map eq {}} {
      foreach command [info commands [dict get $options -namespace]::*] {dict set map [namespace tail $command] [list $command]}
    }
    dict set found map $map
  }
  catch {dict set found target [interp alias {} [string trimleft $origin :]]}
  return $found
}`;

const LIST = `namespaces {
  set names {}
  foreach namespace $namespaces {lappend names {*}[info vars [string trimright $namespace :]::*]}
  return $names
}`;

const WITH_CODE = `names {
  set found {}
  foreach name $names {
    if {[array exists $name]} {
      foreach {key value} [array get $name] {if {[regexp {[[$]|rand\\M} $value]} {lappend found $name\\($key)}}
    } elseif {[info exists $name] && [regexp {[[$]|rand\\M} [set $name]]} {lappend found $name}
  }
  return $found
}`;

const WITH_VALUE = `names {
  set found {}
  foreach name $names {if {[info exists $name] && ![array exists $name]} {lappend found $name}}
  return $found
}`;

// A namespace's variable stays declared, or its name would come to mean the global one.
const UNSET = `names {
  foreach name $names {
    set declared [namespace which -variable $name]
    unset -nocomplain -- $name
    set namespace [namespace qualifiers $declared]
    if {$namespace ne {}} {namespace eval $namespace [list ::variable [namespace tail $declared]]}
  }
}`;

const SAVE = `names {
  set saved {}
  foreach name $names {
    if {[array exists $name]} {
      lappend saved [list array set $name [array get $name]]
    } elseif {[info exists $name]} {lappend saved [list set $name [set $name]]}
  }
  namespace eval ::tclrun [list variable beforeBatch $saved]
  return
}`;

const RESTORE = '{} {foreach command $::tclrun::beforeBatch {{*}$command}}';

const COMPUTE = `{file namespace script} {
  set outer [info script]
  info script $file
  set code [catch {uplevel #0 [list namespace eval $namespace $script]} result]
  info script $outer
  return -code $code $result
}`;

/** The questions and orders that taking skipped commands has for the interpreter. */
export class Interpreter {
  private readonly scriptNames = new Map<Source, string>();

  constructor(private readonly host: SkipHost) {}

  async describe(namespace: string, name: string): Promise<Found> {
    const found = parseDict(await this.apply(DESCRIBE, namespace, name));
    const origin = found.get('origin') ?? '';
    const [formals, map] = [found.get('formals'), found.get('map')];
    const calls = [...parseDict(map ?? '')].map(([key, call]) => [key, parseList(call)] as const);
    return {
      origin,
      proc: formals === undefined ? undefined : new Proc(parentOf(origin), formals, found.get('body')!),
      subcommands:
        map === undefined
          ? undefined
          : new Map(calls.flatMap(([key, call]) => (call.length === 1 ? [[key, call[0]!]] : []))),
      target: parseList(found.get('target') ?? '')[0],
    };
  }

  async majorVersion(): Promise<number> {
    return Number.parseInt(await this.apply('{} {info tclversion}'), 10);
  }

  folder(): Promise<string> {
    return this.apply('{} pwd');
  }

  async variablesIn(namespaces: Iterable<string>): Promise<string[]> {
    return parseList(await this.apply(LIST, [...namespaces]));
  }

  async withCode(names: string[]): Promise<string[]> {
    return parseList(await this.apply(WITH_CODE, names));
  }

  /** Those that are scalars or elements with a value. */
  async withValue(names: string[]): Promise<string[]> {
    return parseList(await this.apply(WITH_VALUE, names));
  }

  async unset(names: string[]): Promise<void> {
    await this.apply(UNSET, names);
  }

  async save(names: string[]): Promise<void> {
    await this.apply(SAVE, names);
  }

  async restore(names: string[]): Promise<void> {
    await this.unset(names);
    await this.apply(RESTORE);
  }

  /** The result of a pure script that stands in a source, or undefined when it fails. */
  async compute(source: Source, namespace: string, script: string): Promise<string | undefined> {
    const { ok, result } = await this.host.evaluate(
      `::apply ${formatValue([COMPUTE, await this.scriptName(source), namespace, script])}`,
    );
    return ok ? result : undefined;
  }

  /** The host may know a file by the name that was typed, which a main guard compares with argv0. */
  private async scriptName(source: Source): Promise<string> {
    if (!this.scriptNames.has(source)) {
      const match = /info[ \t]+script/.exec(source.text);
      const asked =
        match && (await this.host.run(source, { start: match.index, end: match.index + match[0].length }, '::'));
      this.scriptNames.set(source, asked?.ok ? asked.result : (source.path ?? ''));
    }
    return this.scriptNames.get(source)!;
  }

  private async apply(lambda: string, ...args: TclValue[]): Promise<string> {
    const { ok, result } = await this.host.evaluate(`::apply ${quote(lambda)} ${formatValue(args)}`);
    if (!ok)
      throw new Refusal(
        `Cannot take definitions from the skipped commands: ${result.split('\n')[0]}. Use --bare to take nothing.`,
      );
    return result;
  }
}
