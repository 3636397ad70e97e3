# Takes snapshots. One holds references to values, so it is cheap until it is written.

namespace eval ::tclrun::checkpoint {
    # The parts as they were before the script began. A checkpoint holds only what differs.
    variable baseline {}
    variable COMPARED_PARTS {variables namespaces commands objects packages}
    # Parts that hosts and observers add: a name to the commands that capture and restore it.
    variable extraParts {}
    # How a host profile takes part in checkpoints. Each is a command, or empty: one to write the tool's state into a
    # folder, one to put that back and return the parts with fresh handles, and one to name what the tool loses.
    variable saveTool {}
    variable restoreTool {}
    variable lostByTool {}
    # Whether the last snapshot has met an obstacle.
    variable wasObstructed 0
}

# `capture` returns the part's value. `restore` is given it once procs and variables are back, before any frame.
proc ::tclrun::checkpoint::AddPart {name capture restore} {
    variable extraParts
    dict set extraParts $name [list $capture $restore]
}

proc ::tclrun::checkpoint::TakeBaseline {} {
    variable baseline
    # A console keeps its first one, so that a checkpoint also holds what its earlier runs have made.
    if {$baseline ne ""} return
    process::TakeProcessBaseline
    set namespaces [ScriptNamespaces]
    commands::SettleProcs
    lassign [commands::Unwatched commands::Commands $namespaces] settings commands
    set variables [dict remove [lindex [variables::NamespaceVariables $namespaces] 0] ::argv ::argv0 ::argc]
    set baseline [dict create variables $variables namespaces $settings commands $commands objects {} packages {}]
    set baseline [dict merge $baseline [ObjectsAndPackages]]
    commands::ResetForeignNames
    CheckSaving
}

# Tries at the start what the baseline has not tried already, so that a fault shows now and not at the first stop.
proc ::tclrun::checkpoint::CheckSaving {} {
    if {[catch FramesKeepMarks isKept] || !$isKept} {
        Warn "No stop can be saved inside a proc or a loop on this Tcl: its `info frame` is not as tclrun knows it."
    }
    if {[catch {process::Channels; process::ProcessState} problem]} {Warn "No stop can be saved on this Tcl: $problem"}
}

# A part that cannot be read counts as unchanged since the baseline.
proc ::tclrun::checkpoint::ObjectsAndPackages {} {
    variable baseline
    dict create objects [Capture "the TclOO objects" [dict get $baseline objects] commands::Objects] \
        packages [Capture "the list of packages" [dict get $baseline packages] commands::Packages]
}

# A dict of `parts`, `stacks` and `lost`; or of `obstacle`, which names what keeps the stack from being rebuilt.
proc ::tclrun::checkpoint::Snapshot {isLast} {
    set limit [interp recursionlimit {}]
    interp recursionlimit {} [expr {$limit + 100}]
    set code [catch {Quietly checkpoint::SnapshotOrObstacle $isLast $limit} snapshot options]
    catch {interp recursionlimit {} $limit}
    return -options $options $snapshot
}

proc ::tclrun::checkpoint::SnapshotOrObstacle {isLast recursionLimit} {
    TakeLosses
    variable extraParts
    variable wasObstructed
    variables::TellSecrets
    variables::NoticeLinks
    # Obstacles come in series, as under a test suite. The main stack then shows the next one at a fraction of the cost.
    if {$wasObstructed && [Coroutine] eq "" && ![ReadStacks {} result]} {return [dict create obstacle $result]}
    set namespaces [ScriptNamespaces]
    lassign [commands::Unwatched commands::Commands $namespaces] settings commands coroutines
    if {![ReadStacks $coroutines result]} {return [dict create obstacle $result]}
    lassign $result stacks lostCoroutines
    dict for {name what} $lostCoroutines {
        lappend commands $name [list lost $what]
        variables::Linked ()
    }
    lassign [variables::NamespaceVariables $namespaces] variables traces
    variables::WatchLinkers $commands
    set variables [commands::WithoutEnvironmentCopy $variables]
    set parts [dict create variables $variables namespaces $settings commands $commands {*}[ObjectsAndPackages]]
    if {$isLast} commands::CountObjectsExactly
    set frames {}
    set places {}
    foreach stack $stacks {
        lappend frames [dict get $stack values]
        lappend places [dict remove $stack values]
    }
    dict set parts frames $frames
    dict set parts traces [list $traces [Capture "the traces on commands" {} commands::CommandTraces]]
    dict set parts natives [MovedNatives]
    dict set parts snit [Capture "the macros of snit" {} commands::SnitMacros]
    dict set parts libraries $::tclrun::commands::libraries
    dict set parts channels [process::Channels]
    dict set parts process [dict replace [process::ProcessState] recursionLimit $recursionLimit]
    if {$::tclrun::isRetrying} {dict set parts process errors [variables::MaskedValues [failure::ErrorStateBefore]]}
    dict for {name commands} $extraParts {
        if {[catch {{*}[lindex $commands 0]} part]} {
            LoseToFault "the part `$name` of the state" $part
        } else {
            dict set parts $name $part
        }
    }
    dict create parts $parts stacks $places lost [TakeLosses]
}

# Returns whether the stacks can be rebuilt. The variable gets them, or else the obstacle.
proc ::tclrun::checkpoint::ReadStacks {coroutines resultName} {
    upvar 1 $resultName result
    variable wasObstructed [catch {stack::Stacks $coroutines} result options]
    if {!$wasObstructed} {return 1}
    variables::Linked ()
    if {[dict get $options -errorcode] ne "TCLRUN OBSTACLE"} {return -options [Outward $options] $result}
    return 0
}

proc ::tclrun::checkpoint::IsForeignVariable {name} {
    variable baseline
    set namespace [NamespaceOf $name]
    expr {[dict exists $::tclrun::commands::foreignNames $name]
        || [dict exists $::tclrun::commands::foreignNames $namespace] || [dict exists $baseline variables $name]
        || ($namespace ne "::" && [dict exists $baseline namespaces $namespace])}
}
