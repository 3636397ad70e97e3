# Stands in for the commands that wait in the event loop, so that a run can be saved and stopped between two events.
#
# All that such a command has to remember is what it waits for. When tclrun wants attention, the wait is broken off and
# goes on in a small loop of Tcl, which has a safe point at each turn and is saved like any other block.

namespace eval ::tclrun::driver {
    # For each wait that is running, by its number: why it has ended, which is `done`, `woken` or `acted`.
    variable wakings
    array set wakings {}
    variable waitCount 0
    # Set when tclrun has called while nothing waited, so that the next wait does not sleep through it.
    variable isWakePending 0
    # Whether the host runs Tk's main loop when the script has ended.
    variable runsMainLoop 0
    Subscribe woken ::tclrun::driver::WakeAll
    Subscribe snapshotDue ::tclrun::driver::WakeAfterAction
    Subscribe unwinding ::tclrun::driver::WakeAll
    Subscribe unwound ::tclrun::driver::ForgetWaits
}

proc ::tclrun::driver::WatchWaiting {} {
    if {[namespace which -command ::vwait] eq "" || [info procs ::vwait] ne ""} return
    rename ::vwait ::tclrun::real::vwait
    interp alias {} ::vwait {} ::tclrun::Vwait
}

proc ::tclrun::driver::Vwait {args} {
    if {[llength $args] != 1 || [string match -* [lindex $args 0]]} {
        return [Forward [linsert $args 0 ::tclrun::real::vwait]]
    }
    lassign [WaitFrom [expr {[info level] - 1}] variable [lindex $args 0]] result options
    return -options $options $result
}

# Takes the words of a `tkwait`, which the rewriter sends here.
proc ::tclrun::driver::Tkwait {args} {
    lassign $args - kind name
    if {[llength $args] != 3 || $kind ni {variable window} || ($kind eq "window" && ![winfo exists $name])} {
        return [Forward $args]
    }
    lassign [WaitFrom [expr {[info level] - 1}] $kind $name] result options
    return -options $options $result
}

# Returns the result, and the options for the calling proc to end with.
proc ::tclrun::driver::WaitFrom {level kind name} {
    set code [catch {Await $kind $name} isDone options]
    # No stop can be made here, so there is nothing to break the wait off for.
    while {$code == 0 && !$isDone && ($::tclrun::busy || $::tclrun::foreign || $::tclrun::isAside)} {
        set code [catch {Await $kind $name} isDone options]
    }
    if {$code == 1} {return [list $isDone [list -code 1 -level 1 -errorcode [dict get $options -errorcode]]]}
    if {$isDone} {return {{} {-code 0 -level 1}}}
    set loop "while 1 [list "if [list "\[[list ::tclrun::Await $kind $name]\]"] break"]"
    RunBlock command $level $level {} {*}[PrepareBlock $loop $level]
}

# Runs the event loop until a variable is set or a window is gone, and returns 1; or until tclrun wants attention.
proc ::tclrun::driver::Await {kind name} {
    variable wakings
    variable waitCount
    if {$kind eq "window" && [namespace which -command ::$name] eq ""} {return 1}
    if {$::tclrun::driver::isWakePending} {
        variable isWakePending 0
        safepoint::PollSoon
        if {[WantsAttention]} {return 0}
    }
    set number [incr waitCount]
    set watched [expr {$kind eq "window" ? [list command ::$name delete] : [list variable $name {write unset}]}]
    set callback [list ::tclrun::driver::Wake $number done]
    set wakings($number) {}
    set code [catch {
        uplevel #0 [list ::tclrun::trace add {*}$watched $callback]
        ListenForWake 1
        HandleEvents $number
    } problem options]
    set isDone [expr {$wakings($number) eq "done"}]
    unset wakings($number)
    if {[array size wakings] == 0} {ListenForWake 0}
    if {$kind ne "window" || !$isDone} {uplevel #0 [list ::tclrun::trace remove {*}$watched $callback]}
    if {$code == 1} {
        set problem [string map [list ::tclrun::driver::wakings($number) $name] $problem]
        return -code error -errorcode [dict get $options -errorcode] $problem
    }
    if {!$isDone} safepoint::PollSoon
    return $isDone
}

# Tcl reports a handler's error only when it is next idle, and no checkpoint can hold one that waits for that.
proc ::tclrun::driver::HandleEvents {number} {
    variable wakings
    set errors $::tclrun::failure::escapedErrors
    ::tclrun::real::vwait ::tclrun::driver::wakings($number)
    if {$errors == $::tclrun::failure::escapedErrors} return
    while {$wakings($number) eq "acted"} {::tclrun::real::vwait ::tclrun::driver::wakings($number)}
    if {$wakings($number) eq "woken"} {update idletasks}
}

# What a handler has done outside must not be done again if a later one fails, so a snapshot follows its event.
proc ::tclrun::driver::WakeAfterAction {} {
    variable wakings
    foreach {number why} [array get wakings] {
        if {$why eq ""} {set wakings($number) acted}
    }
}

proc ::tclrun::driver::Wake {number why args} {
    variable wakings
    if {[info exists wakings($number)] && $wakings($number) ne "done"} {set wakings($number) $why}
}

# An outer wait ends too, but only once the event that it is in has been handled.
proc ::tclrun::driver::WakeAll {} {
    variable wakings
    variable isWakePending [expr {[array size wakings] == 0}]
    foreach number [array names wakings] {Wake $number woken}
}

# The event loop has taken the error that unwound an event's handler for a background error, and is yet to report it.
proc ::tclrun::driver::ForgetWaits {} {
    variable wakings
    if {[array size wakings] == 0} return
    array unset wakings *
    ListenForWake 0
    set handler [interp bgerror {}]
    set held [Quietly process::HoldEvents Inf]
    interp bgerror {} ::list
    update idletasks
    interp bgerror {} $handler
    Quietly process::ReleaseEvents $held
}

# Does what the host would do after the script's last command, while that is still a place where the run can be saved.
proc ::tclrun::driver::RunMainLoop {unit index} {
    variable runsMainLoop
    if {!$runsMainLoop || [package provide Tk] eq "" || $::tcl_interactive || $::tclrun::isConsole} return
    while {[namespace which -command ::.] ne ""} {
        safepoint::BeforeCommand $unit $index 0
        if {[Await window .]} break
    }
}

# Runs a script as a block, so that the hooks and markers in it are heard: that of a timer, a file event or a binding,
# or the body of a generated loop.
proc ::tclrun::driver::RunCallback {script args} {
    set level [expr {[info level] - 1}]
    if {[llength $args] > 0} {append script " " $args}
    lassign [RunBlock command $level $level {} {*}[PrepareBlock $script $level]] result options
    return -options $options $result
}

# The same for a binding with `%` codes. Each code comes with what Tk has made of it.
proc ::tclrun::driver::RunBinding {script args} {
    set level [expr {[info level] - 1}]
    lassign [PrepareBlock $script $level] rewritten mayStop
    lassign [RunBlock command $level $level {} [string map $args $rewritten] $mayStop] result options
    return -options $options $result
}
