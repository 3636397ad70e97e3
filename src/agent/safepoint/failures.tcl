# Takes a snapshot at the instant of a failure, while all its frames still exist. Nobody knows yet whether the script
# will catch it, or catch it and exit, so the snapshot waits in memory.

namespace eval ::tclrun::safepoint {
    # The commands that have failed before. One that fails again is most likely caught again.
    variable familiar
    array set familiar {}
    variable MOST_FAMILIAR 300
    # tclrun's budget: the earliest time for a snapshot at such a failure.
    variable affordableFailure 0
    variable programsAtFailure 0
    # A host's command that tells from an error's message whether the tool is left half changed.
    variable isHalfDone {}
    Subscribe scriptFailing ::tclrun::safepoint::AtError
}

# Says what is failing, for the snapshots that tclrun may now take.
proc ::tclrun::safepoint::SetFailing {facts} {
    if {$facts ne ""} {
        dict set facts counts [list $::tclrun::failure::errorCount $::tclrun::failure::missedErrors \
            $::tclrun::safepoint::work [LastingChanges]]
        dict set facts coroutine [Coroutine]
    }
    Configure stack::failing $facts isRetrying [expr {$facts ne "" && [dict get $facts kind] eq "error"}]
}

proc ::tclrun::safepoint::AtError {level command line message} {
    variable isHalfDone
    set facts [dict create kind error level $level cmd $command line $line message [string range $message 0 60]]
    # When Tcl says this, the call has not begun. A proc that says it in the same words may have got far.
    if {[string match "wrong # args*" $message] && [info tclversion] > 8.5
        && !([info exists ::errorCode] && [string match "TCL WRONGARGS*" $::errorCode])} {dict set facts message {}}
    if {$isHalfDone ne ""} {dict set facts isHalfDone [{*}$isHalfDone $message]}
    AtFailure $facts $command
}

# The rewriter's poll before a failure that is sure to come.
proc ::tclrun::safepoint::Failing {kind site} {
    failure::SpendErrorAllowance
    AtFailure [list kind $kind] "$kind $site"
}

proc ::tclrun::safepoint::AtFailure {facts site} {
    variable familiar
    variable MOST_FAMILIAR
    variable affordableFailure
    variable programs
    variable programsAtFailure
    if {$::tclrun::busy || $::tclrun::foreign || $::tclrun::isAside || $::tclrun::rebuilding} return
    set isFamiliar [expr {[info exists familiar($site)] || [array size familiar] >= $MOST_FAMILIAR}]
    if {!$isFamiliar} {set familiar($site) 1}
    # A program takes as long as a snapshot, so one after each can always be afforded.
    set isOptional [expr {$isFamiliar && $programs == $programsAtFailure}]
    if {$isOptional && [::tcl::clock::milliseconds] < $affordableFailure} {return [failure::MissError]}
    if {[dict exists $facts cmd]} {
        dict set facts mayHaveChangedState [MayHaveChangedState [dict get $facts level] [dict get $facts cmd]]
    }
    SetFailing $facts
    set delay [Ask failing $isOptional [checkpoint::Storage] [checkpoint::Size]]
    SetFailing {}
    set affordableFailure [expr {[::tcl::clock::milliseconds] + $delay}]
    if {[dict get $facts kind] eq "error"} {set programsAtFailure $programs}
    return
}
