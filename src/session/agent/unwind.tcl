# Leaves the script's stack without running any more of the script.
#
# No error gets past `catch` and `finally`, and `interp cancel` has no place to stop short of the prompt. So the
# recursion limit is lowered to the depth of the proc that is to go on. Every command above it then fails, including
# those of handlers, `finally` clauses, destructors and traces.

namespace eval ::tclrun::live {
    # The recursion limit under which only the innermost `Landing` can work.
    variable landingLimit 0
    # While the stack unwinds: the state from just before, the recursion limit, and the traces on `interp`.
    variable unwinding {}
    # How the main script starts again after that, if it does.
    variable nextStart {}
    Configure main::runner ::tclrun::live::RunUnwindably
}

proc ::tclrun::live::RunUnwindably {start} {
    variable nextStart
    while {$start ne ""} {
        Quietly live::RetireCoroutines $start
        set start [if {[Landing [list ::tclrun::main::RunMain $start]]} {set nextStart}]
    }
}

# Runs a command, and returns whether it was left by `Unwind`.
proc ::tclrun::live::Landing {command} {
    variable landingLimit
    variable unwinding
    set outerLimit $landingLimit
    set landingLimit [expr {[Quietly live::MeasureDepth] - 1}]
    set code [catch $command result options]
    set landingLimit $outerLimit
    if {$unwinding eq ""} {return -options [Outward $options] [expr {$code == 0 ? 0 : $result}]}
    lassign $unwinding before limit traces
    set unwinding {}
    interp recursionlimit {} $limit
    # What Tcl has compiled in the meantime holds the error of that limit in the place of its commands.
    Recompile
    TraceInterp $traces
    Configure busy 0 foreign 0 rebuilding 0 isAside 0 isRetrying 0 stack::failing {}
    foreach action {remove add} {SwitchErrorTraces $action}
    Announce unwound
    Quietly live::RepairAfterUnwinding $before
    return 1
}

# Tcl does not tell how deep the stack is, but it complains of a limit that is already exceeded.
proc ::tclrun::live::MeasureDepth {} {
    set limit [interp recursionlimit {}]
    set traces [UntraceInterp]
    set depth [FirstExceededLimit [expr {4 * [::tcl::info::frame] + 100}]]
    interp recursionlimit {} $limit
    TraceInterp $traces
    return $depth
}

# Under a low limit there is no room for the callbacks of traces on the command that raises it again.
proc ::tclrun::live::UntraceInterp {} {
    set traces [trace info execution [namespace origin interp]]
    foreach each $traces {trace remove execution [namespace origin interp] {*}$each}
    return $traces
}

proc ::tclrun::live::TraceInterp {traces} {
    foreach each [lreverse $traces] {trace add execution [namespace origin interp] {*}$each}
}

proc ::tclrun::live::FirstExceededLimit {limit} {
    while {![catch {interp recursionlimit {} $limit}]} {incr limit -1}
    return $limit
}

# Never returns. `start` is what `RunMain` is to take afterwards.
proc ::tclrun::live::Unwind {{start {}}} {
    variable landingLimit
    variable nextStart $start
    set before [PresentParts]
    Announce unwinding
    variable unwinding [list $before [interp recursionlimit {}] [UntraceInterp]]
    # Compiled commands such as `set` never look at the limit, but stale code is evaluated anew, command by command.
    Recompile
    interp recursionlimit {} $landingLimit
}

# Tcl compiles such a proc to nothing, so deleting it makes all compiled code stale.
proc ::tclrun::live::Recompile {} {
    proc ::tclrun::spare::stale args {}
    rename ::tclrun::spare::stale {}
}

# A command that was under way has still ended, as `lappend codes [catch step]` does, and Tcl has destroyed any object
# whose constructor was running.
proc ::tclrun::live::RepairAfterUnwinding {before} {
    set after [PresentParts]
    Revert $after $before $after
    SetScriptErrorState [dict get $before process errors]
}

# The coroutines that are about to be rebuilt make way. Deleting them would fire the traces on their variables.
proc ::tclrun::live::RetireCoroutines {start} {
    variable retiredCoroutines
    if {[lindex $start 0] ne "rebuild"} return
    foreach stack [lrange [lindex $start 2] 1 end] {
        set name [dict get $stack coroutine]
        if {[namespace which -command $name] ne ""} {rename $name ::tclrun::spare::coroutine[incr retiredCoroutines]}
    }
}
