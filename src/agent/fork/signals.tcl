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
    variable takenTraps
    foreach signal $takenSignals {
        if {![IsTaken $signal]} continue
        if {"::exp_fork" in $::tclrun::fork::watched} {
            catch {exp_trap [dict get [dict merge [list $signal SIG_DFL] $takenTraps] $signal] $signal}
        } else {
            catch {signal default $signal}
        }
    }
}

# Whether the script has left the signal as tclrun set it. Each library knows only of the handlers that were set
# through it, and Expect reports SIG_DFL for whatever the process has inherited.
proc ::tclrun::fork::IsTaken {signal} {
    variable watched
    if {"::signal" in $watched && ![IsIgnoredForTclrun $signal]} {return 0}
    if {"::exp_fork" ni $watched} {return 1}
    if {[catch {exp_trap $signal} action]} {return 0}
    expr {$action eq "SIG_DFL" || ($action eq "SIG_IGN" && [dict exists $::tclrun::fork::takenTraps $signal])}
}

proc ::tclrun::fork::IsIgnoredForTclrun {signal} {
    variable ignoredByScript
    expr {$signal ni $ignoredByScript && "SIG*" ni $ignoredByScript
        && ![catch {signal get $signal} state] && [lindex $state 0 1 0] eq "ignore"}
}
