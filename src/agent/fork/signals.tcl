# The host ignores the signals that stop a run. A forked child must take them as it would have without tclrun.

namespace eval ::tclrun::fork {
    # The signals that the script has itself asked TclX to ignore.
    variable ignoredByScript {}
    # The traps of Expect's own that the agent has switched off, by signal.
    variable takenTraps {}
}

proc ::tclrun::fork::NoteTakenTrap {signal action} {
    variable takenTraps
    dict set takenTraps $signal $action
}

proc ::tclrun::fork::BeforeSignal {command operation} {
    variable ignoredByScript
    set at [lsearch -exact $command ignore]
    if {$at < 0 || ![string is list [lindex $command $at+1]]} return
    foreach signal [lindex $command $at+1] {
        set names {1 HUP 2 INT 15 TERM}
        if {[dict exists $names $signal]} {set signal [dict get $names $signal]}
        lappend ignoredByScript SIG[regsub {^SIG} [string toupper $signal] {}]
    }
}

proc ::tclrun::fork::ReleaseSignals {} {
    variable takenSignals
    variable watched
    foreach signal $takenSignals {
        # Each library knows only of the handlers that were set through it.
        set isTclxsOwn [expr {"::signal" in $watched && ![IsIgnoredForTclrun $signal]}]
        if {"::exp_fork" in $watched} {
            if {!$isTclxsOwn} {catch {ReleaseTrap $signal}}
        } elseif {!$isTclxsOwn} {
            catch {signal default $signal}
        }
    }
}

proc ::tclrun::fork::IsIgnoredForTclrun {signal} {
    variable ignoredByScript
    expr {$signal ni $ignoredByScript && "SIG*" ni $ignoredByScript
        && ![catch {signal get $signal} state] && [lindex $state 0 1 0] eq "ignore"}
}

# Expect does not know what the process inherited, so it reports SIG_DFL for any signal that it has not trapped.
proc ::tclrun::fork::ReleaseTrap {signal} {
    variable takenTraps
    set action [exp_trap $signal]
    if {$action eq "SIG_IGN" && [dict exists $takenTraps $signal]} {set action [dict get $takenTraps $signal]}
    if {$action eq "SIG_DFL" || [dict exists $takenTraps $signal]} {exp_trap $action $signal}
}
