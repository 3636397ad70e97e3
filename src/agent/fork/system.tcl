# `system`, as Expect and TclX have it. Unlike `exec`, it leaves ignored signals ignored in the program that it runs.
# A signal that has a handler gets its usual effect back there, so for the length of the call each has an empty one.

namespace eval ::tclrun::fork {
    # The signals that have such a handler now.
    variable lentSignals {}
    variable systemStart 0
}

proc ::tclrun::fork::BeforeSystem {args} {
    variable takenSignals
    if {$::tclrun::busy || $::tclrun::fork::isFree} return
    if {$takenSignals eq ""} {lassign [Ask forking {}] takenSignals}
    safepoint::BeforeCollecting
    Announce acted program
    variable systemStart [::tcl::clock::milliseconds]
    Quietly fork::LendSignals
}

proc ::tclrun::fork::LendSignals {} {
    variable lentSignals {}
    foreach signal $::tclrun::fork::takenSignals {
        if {[IsTaken $signal] && ![catch {Handle $signal #}]} {lappend lentSignals $signal}
    }
}

# An empty script has the signal ignored.
proc ::tclrun::fork::Handle {signal script} {
    if {"::exp_fork" in $::tclrun::fork::watched} {
        exp_trap [expr {$script eq "" ? "SIG_IGN" : $script}] $signal
    } elseif {$script eq ""} {
        signal ignore $signal
    } else {
        signal trap $signal $script
    }
}

# TclX returns the exit code, and Expect raises an error for it.
proc ::tclrun::fork::AfterSystem {command code result operation} {
    variable lentSignals
    if {$::tclrun::busy || $::tclrun::fork::isFree} return
    foreach signal $lentSignals {
        if {"::exp_fork" in $::tclrun::fork::watched && ![dict exists $::tclrun::fork::takenTraps $signal]} {
            NoteTakenTrap $signal SIG_DFL
        }
        Quietly fork::Handle $signal {}
    }
    set lentSignals {}
    if {$code == 0 && $result in {{} 0}} {
        inputs::ReportProgram [list sh -c [join [lrange $command 1 end]]] $::tclrun::fork::systemStart
    } else {
        safepoint::ProgramFailed $::tclrun::fork::systemStart [regsub {.* with signal } $result {child killed: }]
    }
}
