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
}

# `capture` returns the part's value. `restore` is given it once procs and variables are back, before any frame.
proc ::tclrun::checkpoint::AddPart {name capture restore} {
    variable extraParts
    dict set extraParts $name [list $capture $restore]
}

proc ::tclrun::checkpoint::TakeBaseline {} {
    variable baseline
    process::TakeProcessBaseline
    set namespaces [ScriptNamespaces]
    lassign [commands::Commands $namespaces] settings commands
    set variables [dict remove [lindex [variables::NamespaceVariables $namespaces] 0] ::argv ::argv0 ::argc]
    set baseline [dict create variables $variables namespaces $settings commands $commands objects [commands::Objects] packages [commands::Packages]]
    commands::ResetForeignNames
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
    variables::TellSecrets
    variables::NoticeLinks
    set namespaces [ScriptNamespaces]
    lassign [commands::Commands $namespaces] settings commands coroutines
    if {[catch {stack::Stacks $coroutines} result options]} {
        variables::Linked ()
        if {[dict get $options -errorcode] eq "TCLRUN OBSTACLE"} {return [dict create obstacle $result]}
        return -options $options $result
    }
    lassign $result stacks lostCoroutines
    dict for {name what} $lostCoroutines {
        lappend commands $name [list lost $what]
        variables::Linked ()
    }
    lassign [variables::NamespaceVariables $namespaces] variables traces
    variables::WatchLinkers $commands
    set parts [dict create variables [commands::WithoutEnvironmentCopy $variables] namespaces $settings commands $commands objects [commands::Objects] packages [commands::Packages]]
    if {$isLast} commands::CountObjectsExactly
    set frames {}
    set places {}
    foreach stack $stacks {
        lappend frames [dict get $stack values]
        lappend places [dict remove $stack values]
    }
    dict set parts frames $frames
    dict set parts traces [list $traces [commands::CommandTraces]]
    dict set parts natives [MovedNatives]
    dict set parts snit [commands::SnitMacros]
    dict set parts libraries $::tclrun::commands::libraries
    dict set parts channels [process::Channels]
    dict set parts process [dict replace [process::ProcessState] recursionLimit $recursionLimit]
    dict for {name commands} $extraParts {dict set parts $name [{*}[lindex $commands 0]]}
    dict create parts $parts stacks $places lost [TakeLosses]
}

proc ::tclrun::checkpoint::IsForeignVariable {name} {
    variable baseline
    set namespace [NamespaceOf $name]
    expr {[dict exists $::tclrun::commands::foreignNames $name] || [dict exists $::tclrun::commands::foreignNames $namespace] || [dict exists $baseline variables $name]
        || ($namespace ne "::" && [dict exists $baseline namespaces $namespace])}
}
