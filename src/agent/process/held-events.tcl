# Holds back the script's timers and file events while the agent runs the event loop for a purpose of its own.

namespace eval ::tclrun::process {
    # Tcl cannot postpone a timer, so it is cancelled and set anew. This maps its present id to the script's.
    variable movedTimers {}
    # A timer that is not due within so many microseconds is left alone.
    variable HOLDING_MARGIN 1000000
    variable HOLDING_MILLISECONDS 1000000000
}

# The id that the script was given for a timer.
proc ::tclrun::process::ScriptTimerId {id} {
    variable movedTimers
    expr {[dict exists $movedTimers $id] ? [dict get $movedTimers $id] : $id}
}

proc ::tclrun::process::CancelMovedTimer {scriptId} {
    variable movedTimers
    dict for {id original} $movedTimers {
        if {$original ne $scriptId} continue
        after cancel $id
        dict unset movedTimers $id
    }
}

# Returns the timer's new id.
proc ::tclrun::process::MoveTimer {id delay} {
    variable movedTimers
    variable deadlines
    variable timerCount
    set moved [after $delay [lindex [after info $id] 0]]
    after cancel $id
    set timerCount [expr {[scan $moved after#%d] + 1}]
    dict set movedTimers $moved [ScriptTimerId $id]
    dict unset movedTimers $id
    if {[info exists deadlines($id)]} {
        set deadlines($moved) $deadlines($id)
        unset deadlines($id)
    }
    return $moved
}

# Holds the timers whose numbers are below `limit`, and all file events. Returns what `ReleaseEvents` takes.
proc ::tclrun::process::HoldEvents {limit} {
    variable deadlines
    variable HOLDING_MARGIN
    variable HOLDING_MILLISECONDS
    set horizon [expr {[::tcl::clock::microseconds] + $HOLDING_MARGIN}]
    set timers {}
    foreach id [lreverse [after info]] {
        set isIdle [expr {[lindex [after info $id] 1] eq "idle"}]
        if {[scan [ScriptTimerId $id] after#%d] >= $limit || (!$isIdle && ![info exists deadlines($id)])} continue
        set deadline [expr {$isIdle ? 0 : $deadlines($id)}]
        if {$deadline < $horizon} {lappend timers [list [MoveTimer $id $HOLDING_MILLISECONDS] $deadline]}
    }
    set handlers {}
    foreach channel [ScriptChannels] {
        foreach event {readable writable} {
            if {[catch {chan event $channel $event} script] || $script eq ""} continue
            lappend handlers $channel $event $script
            chan event $channel $event {}
        }
    }
    list [lsort -integer -index 1 $timers] $handlers
}

# What has been cancelled, closed or replaced in the meantime stays so.
proc ::tclrun::process::ReleaseEvents {held} {
    lassign $held timers handlers
    set pending [after info]
    set now [::tcl::clock::microseconds]
    foreach timer $timers {
        lassign $timer id deadline
        if {$id in $pending} {MoveTimer $id [expr {$deadline == 0 ? "idle" : max($deadline - $now + 999, 0) / 1000}]}
    }
    foreach {channel event script} $handlers {
        if {![catch {chan event $channel $event} present] && $present eq ""} {chan event $channel $event $script}
    }
}

# For a live process that goes back. `from` and `to` are what `Timers` gave at the failure and at the checkpoint.
proc ::tclrun::process::RevertTimers {from to} {
    variable movedTimers
    variable deadlines
    variable timerCount
    foreach id [after info] {
        set number [scan [ScriptTimerId $id] after#%d]
        if {[HasTimer $from $number] && ![HasTimer $to $number]} {after cancel $id}
    }
    foreach timer $to {
        lassign $timer number script left
        if {[HasTimer $from $number]} continue
        set id [after [expr {$left eq "idle" ? "idle" : max($left, 0) / 1000}] $script]
        set timerCount [expr {[scan $id after#%d] + 1}]
        dict set movedTimers $id after#$number
        if {$left ne "idle"} {set deadlines($id) [expr {[::tcl::clock::microseconds] + $left}]}
    }
}

proc ::tclrun::process::HasTimer {timers number} {expr {[lsearch -exact -index 0 $timers $number] >= 0}}
