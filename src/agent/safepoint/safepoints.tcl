# Safe points and markers: the places where tclrun may save or stop.

namespace eval ::tclrun::safepoint {
    # When the next safe point looks for a request from tclrun, in milliseconds.
    variable due 0
    variable pollInterval 10
    # Whether each top-level command still gets a snapshot. In a long burst of quick ones that costs too much.
    variable isThorough 1
    variable snapshotAllowance 0
    # So many are taken whatever they cost.
    variable sureSnapshots 250
    variable snapshotMicroseconds 0
    variable nextSnapshot 0
    variable hasRunProgram 0
    # Whether a resume would go on in the middle of the iteration that is running.
    variable isKeptMidway 0
    variable savesEagerly 0
    variable execStart 0
}

# tclrun asks for attention by making a file. Returns whether it did.
proc ::tclrun::safepoint::Poll {{isInCommand 1}} {
    variable pollInterval
    variable due [expr {[::tcl::clock::milliseconds] + $pollInterval}]
    code::CoolSites
    failure::RenewErrorAllowance
    expr {[WantsAttention] && [Ask safePoint $isInCommand] eq "saved"}
}

proc ::tclrun::safepoint::SafePoint {unit index mayFail} {
    variable hasRunProgram
    set isMain [stack::IsMain $unit]
    if {$isMain} {Tell progress $index [::tcl::clock::microseconds]}
    if {![Poll [expr {!$isMain}]] && $mayFail} {Remember [expr {$isMain ? "main" : "sourced"}] $hasRunProgram}
    if {$mayFail} {set hasRunProgram 0}
    variable isKeptMidway 0
}

# An iteration needs a snapshot if the loop runs programs, as a signal may kill one. It also does if a resume would
# else go on inside the one before, where the start of the body counts as run and could not be mended.
proc ::tclrun::safepoint::Iteration {} {
    variable hasRunProgram
    variable isKeptMidway
    if {![Poll] && ($hasRunProgram || $isKeptMidway)} {Remember [expr {$isKeptMidway ? "sourced" : "iteration"}] 0}
    set hasRunProgram 0
    set isKeptMidway 0
}

proc ::tclrun::safepoint::KeptMidway {} {
    variable isKeptMidway 1
    variable due 0
    return
}

# Keeps a snapshot in memory, to be written if an error comes before the next. A command that ran a program
# must not run again, so the snapshot after it `isNeeded`.
proc ::tclrun::safepoint::Remember {kind isNeeded} {
    variable isThorough
    variable snapshotAllowance
    variable snapshotMicroseconds
    variable nextSnapshot
    variable savesEagerly
    variable sureSnapshots
    set start [::tcl::clock::microseconds]
    set isInMemory [checkpoint::FitsInMemory]
    set isThorough [expr {($isInMemory && [incr sureSnapshots -1] > 0) || $snapshotMicroseconds < $snapshotAllowance + [Elapsed] * 30}]
    if {!$isThorough && !($isInMemory && $isNeeded) && $start < $nextSnapshot} return
    if {$savesEagerly} {
        Ask save
    } elseif {[llength $::tclrun::checkpoint::saveHooks] > 0} {
        # State that a hook keeps cannot be held in memory, and the rest must be of the same instant.
        Ask saveWithHooks
    } elseif {$isInMemory} {
        checkpoint::KeepSnapshot $kind
    }
    set end [::tcl::clock::microseconds]
    incr snapshotMicroseconds [expr {$end - $start}]
    set nextSnapshot [expr {$end + min(max(5 * ($end - $start), 250000), 900000)}]
    if {$savesEagerly} {set nextSnapshot [expr {max($nextSnapshot, $end + 10 * ($end - $start))}]}
}

proc ::tclrun::safepoint::BeforeExec {command operation} {
    variable hasRunProgram 1
    variable due 0
    variable execStart [::tcl::clock::milliseconds]
}

# The script may catch the failure of a program that a signal killed, but must not go on from it.
proc ::tclrun::safepoint::AfterExec {command code result operation} {
    variable execStart
    if {$code == 1 && !$::tclrun::busy} {Ask programFailed $execStart [string range $result end-99 end]}
}

proc ::tclrun::safepoint::BeforeExit {command operation} {
    set code [expr {[llength $command] == 1 ? 0 : [lindex $command 1]}]
    if {$::tclrun::busy || ![string is integer -strict $code]} return
    Ask exit [expr {$code & 255}]
    Quietly process::FlushAll
}

proc ::tclrun::safepoint::PollSoon {} {variable due 0}

proc ::tclrun::safepoint::WatchPrograms {} {
    Watch ::exec enter safepoint::BeforeExec
    Watch ::exec leave safepoint::AfterExec
    foreach command {::close ::tcl::chan::close} {Watch $command leave safepoint::AfterClose}
    Watch ::exit enter safepoint::BeforeExit
}
