# Stands between the signals that stop a run and the script's own handlers for them. What such a handler does, as to
# exit, to remove scratch files or to set a flag that ends a loop, is no part of an uninterrupted run. So it runs only
# for a signal that tclrun has not got too.

namespace eval ::tclrun::safepoint {
    variable STOPPING_SIGNALS {SIGHUP SIGINT SIGTERM SIGUSR1 SIGUSR2 SIGXCPU}
    # What TclX's `signal error` does, as the script of a trap.
    variable RAISING_HANDLER {error "%S signal received" {} {POSIX SIG %S}}
    # Expect does not tell the options of a trap, so they are kept here by its script.
    variable trapOptions {}
    # The handlers whose signals came while the agent was at work, each followed by its signal.
    variable waitingHandlers {}
}

# Stands in for a handler of the script's. Tcl calls one between any two commands, also those of the agent.
proc ::tclrun::safepoint::RunHandler {script signal} {
    if {$::tclrun::busy || $::tclrun::isTalking} {
        lappend ::tclrun::safepoint::waitingHandlers $script $signal
        return [PollSoon]
    }
    Ask handlerDue $signal
    catch {uplevel #0 $script} result options
    if {[dict get $options -code] == 1} {CutUplevel options}
    return -options [Outward $options] $result
}

# To be called before the state may be kept, and before the script ends.
proc ::tclrun::safepoint::RunWaitingHandlers {} {
    variable waitingHandlers
    set waiting $waitingHandlers
    set waitingHandlers {}
    foreach {script signal} $waiting {RunHandler $script $signal}
}

# The stand-ins are taken away during each `trap` and `signal`, so that the script sees only its own handlers.
proc ::tclrun::safepoint::AroundExpectTrap {command args} {
    variable trapOptions
    if {[ByAgent]} return
    if {[llength $command] > 2} {dict set trapOptions [lindex $command end-1] [lrange $command 1 end-2]}
    Quietly safepoint::SwitchExpectTraps [lindex $args end]
}

proc ::tclrun::safepoint::SwitchExpectTraps {operation} {
    variable trapOptions
    foreach signal $::tclrun::safepoint::STOPPING_SIGNALS {
        set present [::exp_trap $signal]
        if {$present in {SIG_IGN SIG_DFL}} continue
        set script [OwnHandler $present]
        set options [if {[dict exists $trapOptions $script]} {dict get $trapOptions $script}]
        if {$operation ne "enter"} {set script [list ::tclrun::RunHandler $script $signal]}
        ::exp_trap {*}$options $script $signal
    }
}

proc ::tclrun::safepoint::AroundTclxSignal {args} {
    if {![ByAgent]} {Quietly safepoint::SwitchTclxTraps [lindex $args end]}
}

proc ::tclrun::safepoint::SwitchTclxTraps {operation} {
    variable RAISING_HANDLER
    foreach signal $::tclrun::safepoint::STOPPING_SIGNALS {
        set state [lindex [::signal get $signal] 0 1]
        if {[lindex $state 0] ni {trap error}} continue
        set script [expr {[lindex $state 0] eq "error" ? $RAISING_HANDLER : [OwnHandler [lindex $state 2]]}]
        set options [if {[lindex $state end] eq "1"} {list -restart}]
        if {$operation ne "enter"} {
            ::signal {*}$options trap $signal [list ::tclrun::RunHandler $script $signal]
        } elseif {$script eq $RAISING_HANDLER} {
            ::signal {*}$options error $signal
        } else {
            ::signal {*}$options trap $signal $script
        }
    }
}

proc ::tclrun::safepoint::OwnHandler {action} {
    if {[string match "::tclrun::RunHandler *" $action]} {lindex $action 1} else {set action}
}
