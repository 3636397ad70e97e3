# Safe points: the places where tclrun may save or stop. There is one before each command of a file, and one at each
# poll that the rewriter has put into loops and around statements that act on the outside.

namespace eval ::tclrun::safepoint {
    # Polls do nothing before this time, in milliseconds.
    variable due 0
    # When to look next whether tclrun wants attention, and how often.
    variable nextLook 0
    variable pollInterval 10
    # A script that catches errors by the thousand has a few of them noted once in so many milliseconds, and after it
    # acts.
    variable ERROR_INTERVAL 100
    variable nextErrors 0
    # A snapshot is wanted when the script has computed for this long since the state was last kept.
    variable longWork 1000
    variable keptTime 0
    # Code that only computes is not interrupted sooner than this after the state was kept.
    variable LEAST_COMPUTING 50
    # tclrun's budget: the earliest time for a snapshot after an `action`, after mere `output`, and before any other
    # `command`.
    variable affordable {action 0 output 0 command 0}
    # So many more commands of files get a safe point however quick they are. In a file of a million, that costs too
    # much.
    variable thoroughCommands 5000
    # The start of the last top-level command that tclrun was told of at once, and when that was.
    variable lastTold {{} 0}
    variable BURST_MICROSECONDS 10000
    # After an action, so many more polls are looked at. That lets the loops around it find the start of their next
    # turn.
    variable EAGER_POLLS 100
    variable eagerPolls 0
    # For each loop, the number of actions at the start of its last turn.
    variable actionsAtTurn
    array set actionsAtTurn {}
    Subscribe stateKept ::tclrun::safepoint::StateKept
}

proc ::tclrun::safepoint::Poll {} {
    variable due
    if {[::tcl::clock::milliseconds] >= $due} {Consider {} 1}
}

# The poll of code that only computes. Even where every safe point is to be saved, these are too many for that.
proc ::tclrun::safepoint::Tick {} {
    variable due
    if {[set now [::tcl::clock::milliseconds]] < $due} return
    variable keptTime
    variable LEAST_COMPUTING
    if {$now - $keptTime >= $LEAST_COMPUTING} {Consider {} 1}
}

# If a turn has acted, the next one starts with a snapshot: an edit of the loop's body may have to go back to there.
proc ::tclrun::safepoint::Iteration {loop} {
    variable actions
    variable actionsAtTurn
    set hasTurnActed [expr {[info exists actionsAtTurn($loop)] && $actionsAtTurn($loop) != $actions}]
    Consider [expr {$hasTurnActed ? $::tclrun::safepoint::lastAction : ""}] 1
    set actionsAtTurn($loop) $actions
}

proc ::tclrun::safepoint::BeforeCommand {unit index mayFail {name {}}} {
    variable thoroughCommands
    incr thoroughCommands -1
    set isMain [stack::IsMain $unit]
    if {$isMain} {TellProgress $index $name}
    Consider [expr {$mayFail ? "command" : "nothing"}] [expr {!$isMain}]
}

# In a burst of calls of one command, tclrun hears of them only now and then.
proc ::tclrun::safepoint::TellProgress {index name} {
    variable lastTold
    variable BURST_MICROSECONDS
    set now [::tcl::clock::microseconds]
    lassign $lastTold lastName lastTime
    if {$name ne "" && $name eq $lastName && $now - $lastTime < $BURST_MICROSECONDS} {
        return [TellLater progress $index $now]
    }
    set lastTold [list $name $now]
    Tell progress $index $now
}

# Asks tclrun what to do, if there is a reason to. `wish` is the kind of snapshot that this place wants in any case, or
# `nothing` where none is of use.
proc ::tclrun::safepoint::Consider {wish isInCommand} {
    variable hasActed
    variable affordable
    variable keptTime
    variable longWork
    variable eagerPolls
    variable isStopPutOff
    variable nextLook
    if {$::tclrun::busy || $::tclrun::isAside} return
    set now [::tcl::clock::milliseconds]
    if {$wish ne "nothing" && $hasActed} {set wish $::tclrun::safepoint::lastAction}
    if {$wish ne "nothing" && $now - $keptTime >= $longWork} {set wish action}
    if {![dict exists $affordable $wish] || $now < [dict get $affordable $wish]} {set wish {}}
    set isWanted [expr {$now >= $nextLook && [Look $now]}]
    if {($wish ne "" || $isWanted || $isStopPutOff) && [MayAttempt [::tcl::info::frame]]} {
        RunWaitingHandlers
        Announce atSafePoint
        dict for {kind delay} [Ask safePoint $isInCommand $wish [checkpoint::Storage] [checkpoint::Size]] {
            dict set affordable $kind [expr {[::tcl::clock::milliseconds] + $delay}]
        }
    }
    variable due [expr {[incr eagerPolls -1] > 0 || $isStopPutOff ? 0 : $nextLook}]
    if {$::tclrun::safepoint::waitingHandlers ne ""} RunWaitingHandlers
}

# Does what is done once in each interval. Returns whether tclrun wants attention.
proc ::tclrun::safepoint::Look {now} {
    variable pollInterval
    variable nextErrors
    variable nextLook [expr {$now + $pollInterval}]
    if {[Elapsed] >= $::tclrun::safepoint::longWork} {variable hasWorked 1}
    SendWaiting
    code::CoolSites
    if {$now >= $nextErrors} {
        set nextErrors [expr {$now + $::tclrun::safepoint::ERROR_INTERVAL}]
        failure::RenewErrorAllowance
    }
    Announce looked
    WantsAttention
}

proc ::tclrun::safepoint::StateKept {} {
    variable keptTime [::tcl::clock::milliseconds]
    variable obstacleDepth Inf
    variable isStopPutOff 0
    ForgetActions
}

# For a stop from which the script goes on, in the middle of whatever loops are running.
proc ::tclrun::safepoint::WentOn {} {
    variable actions
    variable EAGER_POLLS
    incr actions
    variable eagerPolls $EAGER_POLLS
    PollSoon
}

proc ::tclrun::safepoint::PollSoon {} {
    variable nextLook 0
    variable due 0
    return
}
