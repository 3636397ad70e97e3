import { type Feature, tclHas } from '../../support/tcl-version.js';

/** What is allowed at a place in the program. Every scope has a number `v`, and every block results in a number. */
export type Scope = {
  variables: string[];
  loop?: boolean;
  returns?: boolean;
  tailcalls?: boolean;
  caught?: boolean;
  coroutine?: boolean;
  /** In text that is run from a variable, where no breakpoint is expected to bind. */
  computed?: boolean;
};

export type Writer = {
  id: number;
  scope: Scope;
  /** The text of one of the statement's blocks, in this scope with some changes. */
  block(index: number, changes?: Partial<Scope>): string;
  /** Adds a definition before the program's first statement. */
  define(text: string): void;
  /** Adds a file that holds one of the blocks. */
  file(name: string, index: number, changes?: Partial<Scope>): void;
};

/** `blocks` is how many a construct has. Each form gives commands; the last results in a number or nothing. */
type Construct = { blocks: number; forms: ((w: Writer) => string)[] };

/** The forms, or none where this Tcl lacks the feature. */
const needing = (feature: Feature, ...forms: Construct['forms']) => (tclHas(feature) ? forms : []);

const TICK = '[incr ::ticks]';
const EARLY_ERROR = tclHas('try') ? 'throw {FLOW EARLY} $v' : 'error $v {} {FLOW EARLY}';
const FRAME = { variables: [], loop: false, returns: true, tailcalls: tclHas('tailcall') };
const ELSEWHERE = { variables: [], loop: false, returns: false, tailcalls: false };
const seeing = (w: Writer, ...names: string[]) => ({ variables: [...w.scope.variables, ...names] });
const loop = (w: Writer, ...names: string[]) => w.block(0, { ...seeing(w, ...names), loop: true });
// No tailcall where a `catch` could swallow it: it would stay pending, to be made at some later return.
const guarded = (w: Writer, index = 0, changes = {}) => w.block(index, { tailcalls: false, ...changes });
const sometimes = (allowed: boolean | undefined, command: string) =>
  allowed ? `if {${TICK} % 3} {${command}}` : 'incr v';
const inProc = (call: (id: number) => string) => (w: Writer) => {
  w.define(`proc p${w.id} {v args} {${w.block(0, { ...FRAME, variables: ['args'] })}}`);
  return `note [${call(w.id)}]`;
};
const inCoroutine = (w: Writer) => w.block(0, { ...FRAME, coroutine: true, tailcalls: false });

export const constructs: Record<string, Construct> = {
  branch: {
    blocks: 2,
    forms: [
      (w) => `if {${TICK} % 2} {${w.block(0)}} else {${w.block(1)}}`,
      (w) => `if {[${w.block(0)}] < 0} {puts never} elseif {${TICK}} then {${w.block(1)}}`,
      (w) => `note [switch [expr {${TICK} % 3}] {0 - 1 {${w.block(0)}} default {${w.block(1)}}}]`,
      (w) =>
        `switch -regexp -matchvar m${w.id} -- x[${w.block(0)}] {^y} {puts never} {x(.)} {${w.block(1, seeing(w, `m${w.id}`))}}`,
    ],
  },
  listLoop: {
    blocks: 1,
    forms: [
      (w) => `foreach i${w.id} [list ${TICK} $v] {${loop(w, `i${w.id}`)}}`,
      (w) =>
        `set l${w.id} {a b c}\nforeach {i${w.id} j${w.id}} $l${w.id} k${w.id} {x} {lappend l${w.id} $v${loop(w, `i${w.id}`, `j${w.id}`, `k${w.id}`, `l${w.id}`)}}`,
      ...needing('lmap', (w) => `note [lmap i${w.id} [list a ${TICK}] {${loop(w, `i${w.id}`)}}]`),
      (w) => `dict for {i${w.id} j${w.id}} [dict create b $v a ${TICK}] {${loop(w, `i${w.id}`, `j${w.id}`)}}`,
      // What `break` leaves of a `dict map` depends on whether Tcl compiled it.
      ...needing(
        'dict map',
        (w) =>
          `note [dict map {i${w.id} j${w.id}} {a 1 b 2} {${w.block(0, { ...seeing(w, `i${w.id}`), loop: false })}}]`,
      ),
    ],
  },
  countedLoop: {
    blocks: 2,
    forms: [
      (w) =>
        `for {set i${w.id} 0} {$i${w.id} < 2} {incr i${w.id}${w.block(1, { loop: false })}} {${loop(w, `i${w.id}`)}}`,
      (w) =>
        `set i${w.id} 0\nwhile {[incr i${w.id}] < 3 && [${w.block(1, { loop: false })}] >= 0} {${loop(w, `i${w.id}`)}}`,
      (w) => `for {set i${w.id} 0${w.block(1, { loop: false })}} {[incr i${w.id}] < 3} {} {${loop(w, `i${w.id}`)}}`,
    ],
  },
  dictBody: {
    blocks: 1,
    forms: [
      (w) =>
        `set d${w.id} [dict create f${w.id} $v]\ndict with d${w.id} {incr f${w.id}${guarded(w, 0, seeing(w, `f${w.id}`, `d${w.id}`))}}\nnote $d${w.id}`,
      (w) =>
        `set d${w.id} {k 1}\ndict update d${w.id} k f${w.id} {incr f${w.id} $v${guarded(w, 0, seeing(w, `f${w.id}`, `d${w.id}`))}}\nnote $d${w.id}`,
    ],
  },
  guard: {
    blocks: 2,
    forms: [
      (w) =>
        `note [catch {${guarded(w, 0, { caught: true, loop: true, returns: true })}} r${w.id}] $r${w.id}${w.block(1)}`,
      ...needing(
        'try',
        (w) => `note [try {${guarded(w)}} finally {${guarded(w, 1)}}]`,
        (w) =>
          `note [try {${guarded(w, 0, { caught: true })}throw {FLOW LAST} $v} trap FLOW {e${w.id} o${w.id}} {note [dict get $o${w.id} -errorcode]${guarded(w, 1, seeing(w, `e${w.id}`))}}]`,
        (w) => `try {${guarded(w)}} on ok r${w.id} {${guarded(w, 1, seeing(w, `r${w.id}`))}} finally {note finally}`,
        (w) =>
          `note [catch {try {throw FLOW pending$v} finally {${guarded(w, 0, { caught: true })}}} r${w.id}] $r${w.id}${w.block(1)}`,
      ),
    ],
  },
  word: {
    blocks: 2,
    forms: [
      (w) => `note $v ${TICK} [${w.block(0)}] $v {*}[list [${w.block(1)}] ${TICK}]`,
      (w) => `note "$v:${TICK}:[${w.block(0)}]:$v:[${w.block(1)}]"`,
      (w) => `note [expr {$v + ${TICK} * [${w.block(0)}] - int(rand() * 99) + max($v, [${w.block(1)}])}]`,
      (w) => `note [expr {${TICK} % 2 ? [${w.block(0)}] + $v : ${TICK} % 3 && [${w.block(1)}]}]`,
      (w) => `set ::table(${TICK},[${w.block(0)}]) [${w.block(1)}]`,
    ],
  },
  script: {
    blocks: 1,
    forms: [
      (w) => `note [eval {${guarded(w)}}]`,
      (w) => `set s${w.id} {${guarded(w, 0, { computed: true })}}\nnote [eval $s${w.id}]`,
      (w) => `note [uplevel #0 {${w.block(0, ELSEWHERE)}}]`,
      (w) => `note [namespace eval ::n${w.id} {variable v ${w.id}${w.block(0, ELSEWHERE)}}]`,
      (w) => `note [apply {{v} {${w.block(0, FRAME)}} ::space} ${TICK}]`,
    ],
  },
  homeMade: {
    blocks: 1,
    forms: [
      (w) => `note [stage s${w.id} {${guarded(w, 0, { loop: false, returns: false })}}]`,
      (w) => `repeat i${w.id} 2 {${guarded(w, 0, { ...seeing(w, `i${w.id}`), loop: true })}}`,
    ],
  },
  sourced: {
    blocks: 1,
    forms: [
      (w) => (
        w.file(`f${w.id}.tcl`, 0, { loop: false, returns: true, tailcalls: false }),
        `note [source f${w.id}.tcl] [info script]`
      ),
      (w) => (
        w.file(`f${w.id}.tcl`, 0, { ...ELSEWHERE, returns: true }),
        `note [uplevel #0 [list source f${w.id}.tcl]]`
      ),
    ],
  },
  call: {
    blocks: 1,
    forms: [
      inProc((id) => `p${id} $v ${TICK}`),
      inProc((id) => `[format p%s ${id}] ${TICK} {a b}`),
      inProc((id) => `interp alias {} a${id} {} p${id} 7; a${id} $v`),
      inProc((id) => `namespace ensemble create -command ::e${id} -map {go ::p${id}}; e${id} go $v`),
      ...needing(
        'tailcall',
        inProc((id) => `jump p${id} $v`),
      ),
    ],
  },
  linked: {
    blocks: 1,
    forms: ['v', 'cells(set)', 'cells(unset)'].map((target) => (w: Writer) => {
      const body = w.block(0, FRAME);
      w.define(`proc space::p${w.id} {name} {upvar 1 $name out; variable calls; set v [incr calls]${body}incr out $v}`);
      return `array set cells {set 1}; array unset cells unset\nnote [::space::p${w.id} ${target}] [array get cells]`;
    }),
  },
  object: {
    blocks: 2,
    forms: needing(
      'TclOO',
      (w) => {
        const scope = { ...FRAME, variables: ['field'], tailcalls: false };
        w.define(
          `oo::class create B${w.id} {variable field; method run {v} {my Inner $v}; method Inner {v} {incr field${w.block(0, scope)}}}`,
        );
        w.define(
          `oo::class create D${w.id} {superclass B${w.id}; variable field; method run {v} {note [self] [incr field] [next $v]${w.block(1, scope)}}}`,
        );
        return `note [[D${w.id} new] run $v]`;
      },
      (w) => {
        const scope = { ...FRAME, tailcalls: false };
        w.define(`oo::class create C${w.id}`);
        w.define(`oo::define C${w.id} constructor {v} {${w.block(0, { ...scope, returns: false })}}`);
        w.define(`oo::define C${w.id} method run {v} {note [self]${w.block(1, scope)}}`);
        return `set o${w.id} [C${w.id} new $v]\nnote [$o${w.id} run ${TICK}]\n$o${w.id} destroy`;
      },
    ),
  },
  coroutine: {
    blocks: 2,
    forms: needing(
      'coroutines',
      (w) => {
        w.define(`proc g${w.id} {v} {note [yield $v]${inCoroutine(w)}}`);
        return `note [coroutine ::c${w.id} g${w.id} $v]${w.block(1)}while {[info commands ::c${w.id}] ne ""} {note [::c${w.id} ${TICK}]}`;
      },
      (w) =>
        `note [coroutine ::c${w.id} apply {{v} {foreach turn {1 2} {yield [${inCoroutine(w)}]}}} $v]${w.block(1)}` +
        `while {[info commands ::c${w.id}] ne ""} {note [::c${w.id}]}`,
    ),
  },
  leave: {
    blocks: 0,
    forms: [
      (w) => sometimes(w.scope.loop, 'break'),
      (w) => sometimes(w.scope.loop, 'continue'),
      (w) => sometimes(w.scope.returns, 'return $v'),
      (w) => sometimes(w.scope.caught, EARLY_ERROR),
      (w) => sometimes(w.scope.tailcalls, 'tailcall note tail $v'),
    ],
  },
  // Takes the first way out that its place allows, so that these are not rare.
  escape: {
    blocks: 0,
    forms: [
      (w) => (w.scope.coroutine ? 'note resumed [yield $v]' : sometimes(w.scope.loop, 'continue')),
      (w) => (w.scope.coroutine ? 'note resumed [yieldto string cat $v]' : sometimes(w.scope.loop, 'break')),
      (w) => (w.scope.caught ? sometimes(true, EARLY_ERROR) : sometimes(w.scope.returns, 'return $v')),
    ],
  },
};

export const PRELUDE = `expr {srand(1)}
set v 1
set ticks 0
array set table {}
namespace eval space {variable calls 0}
proc note args {puts "note $args"; string length $args}
proc jump args {tailcall {*}$args}
proc stage {name body} {puts "begin $name"; set result [uplevel 1 $body]; puts "end $name"; return $result}
proc repeat {name count body} {
    upvar 1 $name i
    for {set turn 0} {$turn < $count} {incr turn} {
        set i $turn
        switch [catch {uplevel 1 $body} result options] {
            0 - 4 {}
            3 break
            default {dict incr options -level; return -options $options $result}
        }
    }
}`;
