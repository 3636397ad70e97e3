# Snapshots that are kept in memory. tclrun has them written only if the run may have to go back to them.

namespace eval ::tclrun::checkpoint {
    # Each snapshot, by the number that tclrun gave it.
    variable snapshots {}
    # How many commands of the tool have run. Its state now is also that of any snapshot with the same count.
    variable toolCommands 0
    variable lastVariables 0
    Subscribe acted ::tclrun::checkpoint::CountToolCommand
}

proc ::tclrun::checkpoint::CountToolCommand {kind} {
    if {$kind eq "tool"} {incr ::tclrun::checkpoint::toolCommands}
}

# Whether all state fits in `memory`, or some can only be written: by the script's save `handlers`, or by the `tool`.
proc ::tclrun::checkpoint::Storage {} {
    variable saveHooks
    variable saveTool
    expr {[llength $saveHooks] > 0 ? "handlers" : $saveTool ne "" ? "tool" : "memory"}
}

# A measure of what a snapshot would cost, which is cheap to take and the same on every machine: the number of procs
# that the script and its packages have defined, and of the variables in the last snapshot.
proc ::tclrun::checkpoint::Size {} {
    variable lastVariables
    expr {[commands::ProcCount] + $lastVariables}
}

# Drops all snapshots but those in `kept`, and takes a new one. Returns a dict of its `stacks`, or of the `obstacle`.
proc ::tclrun::checkpoint::KeepSnapshot {number kept} {
    variable snapshots
    variable toolCommands
    KeepOnly $kept
    Configure variables::defersArrays 1
    # A fault of the agent's must not end a run that can still finish.
    if {[catch {Snapshot 0} snapshot]} {
        WarnOnce "The state cannot be saved: $snapshot"
        set snapshot {obstacle {a fault of tclrun}}
    }
    Configure variables::defersArrays 0
    if {[dict exists $snapshot obstacle]} {return $snapshot}
    variable lastVariables [expr {[llength [dict get $snapshot parts variables]] / 2}]
    set isAtFailure [expr {$::tclrun::stack::failing ne ""}]
    dict set snapshots $number [dict replace $snapshot toolCommands $toolCommands isAtFailure $isAtFailure]
    if {$::tclrun::stack::failing eq ""} {Announce stateKept}
    Only $snapshot stacks
}

proc ::tclrun::checkpoint::KeepOnly {numbers} {
    variable snapshots
    set snapshots [Only $snapshots {*}$numbers]
    return
}

# Returns what `Write` does, or the obstacle.
proc ::tclrun::checkpoint::SaveSnapshot {number folder} {
    variable snapshots
    variable saveTool
    variable toolCommands
    set snapshot [dict get $snapshots $number]
    if {$saveTool ne ""} {
        if {[dict get $snapshot toolCommands] != $toolCommands} {
            return {obstacle {the commands of the tool since then}}
        }
        {*}$saveTool [FromSystem $folder/attachments]
    }
    # The run is ending, so the counter of objects may be read now. Only what handlers have made since is counted too
    # many.
    if {[dict get $snapshot isAtFailure]} {
        Quietly commands::CountObjectsExactly
        dict set snapshot parts process objectCount $::tclrun::commands::objectCount
    }
    Quietly checkpoint::Write $snapshot $folder
}

# Takes a variable that has just been made transient out of the snapshots. A local has a plain name.
proc ::tclrun::checkpoint::Withdraw {name key} {
    variable snapshots
    set what "transient variable [string trimleft $name :][expr {$key eq "" ? "" : "($key)"}]"
    dict for {number snapshot} $snapshots {
        set parts [WithoutVariable [dict get $snapshot parts] $name $key]
        if {$parts eq ""} continue
        dict set snapshots $number [dict replace $snapshot parts $parts lost \
            [linsert [dict get $snapshot lost] end $what]]
    }
}

# Returns nothing if the parts do not hold it.
proc ::tclrun::checkpoint::WithoutVariable {parts name key} {
    if {$name eq "::env"} {
        if {$key eq ""} {return [dict set parts process environment {}]}
        return [dict unset parts process environment $key]
    }
    if {[dict exists $parts variables $name]} {
        return [dict set parts variables $name [WithoutElement [dict get $parts variables $name] $key]]
    }
    set stacks [dict get $parts frames]
    set isHeld 0
    for {set stack 0} {$stack < [llength $stacks]} {incr stack} {
        for {set depth 0} {$depth < [llength [lindex $stacks $stack]]} {incr depth} {
            set frame [lindex $stacks $stack $depth]
            if {![dict exists $frame locals] || ![dict exists $frame locals $name]} continue
            lset stacks $stack $depth [dict set frame locals $name [WithoutElement [dict get $frame locals $name] $key]]
            set isHeld 1
        }
    }
    if {$isHeld} {dict replace $parts frames $stacks}
}

proc ::tclrun::checkpoint::WithoutElement {record key} {
    if {$key eq "" || [lindex $record 0] ne "array"} {return transient}
    lreplace $record 1 1 [dict remove [lindex $record 1] $key]
}
