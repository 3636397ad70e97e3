# Notices when the script acts on the outside. What it has done there must not be done again, so the next safe point
# takes a snapshot.

namespace eval ::tclrun::safepoint {
    # Whether it has acted since the state was last kept, and how often it has in all.
    variable hasActed 0
    variable actions 0
    # Whether it has only made `output` on the standard channels, which does no harm when it is repeated, or an
    # `action`.
    variable lastAction output
    # How many programs and commands of a tool have run, and how many of those were programs.
    variable work 0
    variable programs 0
    variable fileActions 0
    variable outsideActions 0
    # Whether the run has taken long, or done more outside than print and read. Its final state is then worth a
    # checkpoint.
    variable hasWorked 0
    Carry hasWorked
    variable execStart 0
    # These are too quick to be traced at each call. After one call there is no more to learn until the next snapshot.
    variable QUICK_ACTIONS {::puts ::gets}
    variable isWatchingQuickActions 0
    variable FILE_ACTIONS {attributes copy delete link mkdir rename}
    Subscribe acted ::tclrun::safepoint::Acted
}

proc ::tclrun::safepoint::WatchActions {} {
    variable FILE_ACTIONS
    WatchEverywhere ::exec enter safepoint::BeforeExec
    WatchEverywhere ::exec leave safepoint::AfterExec
    foreach command {::close ::tcl::chan::close} {Watch $command leave safepoint::AfterClose}
    WatchEverywhere ::interp leave AfterInterp
    WatchInChildren ::open leave safepoint::AfterChildOpen
    Watch ::exit enter safepoint::BeforeExit
    if {[namespace ensemble exists ::file]} {
        foreach name $FILE_ACTIONS {WatchEverywhere ::tcl::file::$name enter safepoint::BeforeFileAction}
    } else {
        WatchEverywhere ::file enter safepoint::BeforeFile
    }
    SwitchQuickActions add
}

# `kind` is output, file, program or tool.
proc ::tclrun::safepoint::Acted {kind} {
    variable actions
    variable affordable
    if {$::tclrun::busy} return
    variable hasActed
    variable lastAction
    if {$kind ne "output" || [llength [ScriptChannels]] > 3} {
        set lastAction action
        incr ::tclrun::safepoint::outsideActions
    } elseif {!$hasActed} {
        set lastAction output
    }
    set hasActed 1
    incr actions
    if {$::tclrun::failure::errorsLeft <= 0} failure::RenewErrorAllowance
    if {$kind ne "output"} {variable hasWorked 1}
    if {$kind in {program tool}} {
        incr ::tclrun::safepoint::work
        SendWaiting
    }
    if {$kind eq "program"} {
        incr ::tclrun::safepoint::programs
        PollSoon
    }
    # No snapshot can be taken at an error inside a coroutine, so there the one after a program is never left out.
    if {$kind eq "program" && [Coroutine] ne ""} {dict set affordable action 0}
    if {[::tcl::clock::milliseconds] < [dict get $affordable $lastAction]} return
    variable eagerPolls $::tclrun::safepoint::EAGER_POLLS
    variable due 0
    if {$lastAction eq "action"} {Announce snapshotDue}
}

proc ::tclrun::safepoint::ForgetActions {} {
    variable hasActed 0
    SwitchQuickActions add
}

proc ::tclrun::safepoint::SwitchQuickActions {how} {
    variable QUICK_ACTIONS
    variable isWatchingQuickActions
    if {$isWatchingQuickActions == ($how eq "add")} return
    set isWatchingQuickActions [expr {$how eq "add"}]
    foreach original $QUICK_ACTIONS {
        if {![info exists ::tclrun::places($original)] || [Which $::tclrun::places($original)] eq ""} continue
        trace $how execution $::tclrun::places($original) enter ::tclrun::safepoint::BeforeQuickAction
    }
}

proc ::tclrun::safepoint::BeforeQuickAction {args} {
    if {[ByAgent]} return
    SwitchQuickActions remove
    Acted output
}

proc ::tclrun::safepoint::BeforeFileAction {args} {
    if {![ByAgent]} ActedOnFile
}

# In Tcl 8.5, `file` is one command.
proc ::tclrun::safepoint::BeforeFile {command operation} {
    variable FILE_ACTIONS
    if {[lindex $command 1] in $FILE_ACTIONS && ![ByAgent]} ActedOnFile
}

# No checkpoint has a child's channels, so what it writes cannot be taken back.
proc ::tclrun::safepoint::AfterChildOpen {command code handle operation} {
    if {$code == 0 && [regexp {^[wa]|\+|WR} [lindex $command 2]]} ActedOnFile
}

proc ::tclrun::safepoint::ActedOnFile {} {
    incr ::tclrun::safepoint::fileActions
    Acted file
}

# Counts what a resume from an earlier instant cannot take back. It can do so for a file that was written or closed.
proc ::tclrun::safepoint::LastingChanges {} {expr {$::tclrun::safepoint::work + $::tclrun::safepoint::fileActions}}

proc ::tclrun::safepoint::OutsideActions {} {return $::tclrun::safepoint::outsideActions}

proc ::tclrun::safepoint::BeforeExec {command operation} {
    BeforeCollecting
    variable execStart [::tcl::clock::milliseconds]
    Acted program
}

# The script may catch the failure of a program that a signal killed, but must not go on from it.
proc ::tclrun::safepoint::AfterExec {command code result operation} {
    variable execStart
    if {$::tclrun::busy} return
    if {![ByAgent]} {inputs::ProgramEnded $command $code $result $execStart}
    if {$code == 0 && [lindex $command end] eq "&"} {
        BackgroundStarted [lsearch -inline -regexp [lrange $command 1 end] {^[^-<>]}] $result
    }
    if {$code == 1} {ProgramFailed $execStart $result}
}

proc ::tclrun::safepoint::ProgramFailed {start message} {
    failure::RenewErrorAllowance
    SetFailing {kind killed}
    Ask programFailed $start [string range $message end-99 end]
    SetFailing {}
}

proc ::tclrun::safepoint::BeforeExit {command operation} {
    set code [expr {[llength $command] == 1 ? 0 : [lindex $command 1]}]
    if {$::tclrun::busy || ![string is integer -strict $code]} return
    RunWaitingHandlers
    SetFailing {kind exit}
    Ask exit [expr {$code & 255}] [HasWorked]
    SetFailing {}
    Quietly process::FlushAll
}

proc ::tclrun::safepoint::HasWorked {} {
    variable hasWorked
    variable longWork
    expr {$hasWorked || [Elapsed] >= $longWork}
}
