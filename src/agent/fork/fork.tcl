# Sets a forked child free. Its stack still runs through the agent, so it answers the agent's questions itself.

namespace eval ::tclrun::fork {
    variable watched {}
    variable parent {}
    variable isFree 0
    # The unit of each file that was running at a fork, to its name and its commands, each as a line and a text.
    variable files {}
    # The signals that the host ignores only for tclrun's sake.
    variable takenSignals {}
    # The milliseconds until a child's next snapshot.
    variable NEVER 1000000000000
}

proc ::tclrun::fork::WatchForks {} {
    variable watched
    foreach name {::fork ::exp_fork ::signal ::system ::exp_system} {
        if {$name in $watched || [namespace which -command $name] eq "" || [info procs $name] ne ""} continue
        lappend watched $name
        if {$name eq "::signal"} {
            Watch $name enter fork::BeforeSignal
            Watch $name {enter leave} safepoint::AroundTclxSignal
            if {[namespace which -command ::exp_wait] eq ""} {safepoint::WatchWait ::wait}
        } elseif {[string match *system $name]} {
            Watch $name enter fork::BeforeSystem
            Watch $name leave fork::AfterSystem
        } else {
            Watch $name enter fork::BeforeFork
            Watch $name leave fork::AfterFork
        }
    }
}

# The child cannot ask for anything, so all that it may need is fetched now.
proc ::tclrun::fork::BeforeFork {args} {
    variable files
    variable isFree
    variable takenSignals
    variable parent [pid]
    if {$isFree} return
    Announce acted program
    set units {}
    foreach unit [array names ::tclrun::stack::commandIndex] {
        if {![dict exists $files $unit]} {lappend units $unit}
    }
    lassign [Ask forking $units] takenSignals fetched
    set files [dict merge $files $fetched]
}

proc ::tclrun::fork::AfterFork {command code child operation} {
    variable parent
    variable isFree
    if {$isFree || $code != 0} return
    if {[pid] == $parent} {return [safepoint::BackgroundStarted fork $child]}
    set isFree 1
    Disconnect ::tclrun::fork::Answer
    Quietly fork::ReleaseSignals
}

# Answers in tclrun's place. An empty answer means "go on as plain Tcl would" to most questions.
proc ::tclrun::fork::Answer {verb args} {
    variable NEVER
    switch -- $verb {
        commands {return [RemainingCommands {*}$args]}
        trace {return [WithoutMarks [lindex $args 0]]}
        fileTrace {return [FileTrace {*}$args]}
        outcomeTrace {
            lassign $args unit index message trace
            return [FileTrace $unit $index 1 [expr {$trace eq "" ? $message : $trace}]]
        }
        log {
            lassign $args severity - - - text variables
            chan puts stderr "$severity: $text$variables"
        }
        safePoint {return [list action $NEVER output $NEVER command $NEVER]}
        failing {return $NEVER}
        mayStop - isStopping {return 0}
        commandLines {return {{} 1}}
    }
    return
}

# As a batch of files.tcl, of the kind that has no safe points.
proc ::tclrun::fork::RemainingCommands {unit index} {
    variable files
    set batch {}
    foreach command [lrange [dict get $files $unit commands] $index end] {
        lappend batch $index r [lindex $command 1]
        incr index
    }
    return $batch
}

proc ::tclrun::fork::WithoutMarks {text} {regsub -all {\v[ \t\f]+\v[ \t\f]*\v} $text {}}

# Commands that were fetched before the fork are rewritten ones, so the trace quotes the original in their place.
proc ::tclrun::fork::FileTrace {unit index line trace} {
    variable files
    lassign [lindex [dict get $files $unit commands] $index] first command
    if {[stack::IsMain $unit]} {set line 1}
    set trace [WithoutMarks $trace]
    set quote [lindex [regexp -all -inline -indices {\n    (?:while executing|invoked from within)\n"} $trace] end 1]
    if {$quote ne "" && [string first ::tclrun:: $trace $quote] >= 0} {
        if {[string length $command] > 150} {set command [string range $command 0 149]...}
        set trace "[string range $trace 0 $quote]$command\""
    }
    return "$trace\n    (file \"[dict get $files $unit name]\" line [expr {$first + $line - 1}])"
}

::tclrun::fork::WatchForks
