# The script's own traces: they show none of the agent's, and do not fire for its work.

namespace eval ::tclrun::variables {
    # The callbacks that were set with `trace variable`, which get their operation as a letter.
    variable oldStyleCallbacks {}
    Carry oldStyleCallbacks
}

# The traces of a variable or command that the script set, newest first.
proc ::tclrun::variables::ScriptTraces {traces} {
    set found {}
    foreach each $traces {
        lassign $each operations callback
        if {[string match {::tclrun::variables::Executing *} $callback]} {
            lappend found [list $operations [lindex $callback 1]]
        } elseif {![IsOwn $callback]} {
            lappend found $each
        }
    }
    return $found
}

# The commands that add or remove variable traces, oldest first. `traces` maps names to what `trace info` gives.
proc ::tclrun::variables::TraceCommands {traces {action add}} {
    variable oldStyleCallbacks
    set commands {}
    dict for {name list} $traces {
        foreach each [lreverse $list] {
            lassign $each operations callback
            if {$action eq "add" && [dict exists $oldStyleCallbacks $callback]
                && ![package vsatisfies [info tclversion] 9-]} {
                set letters [regsub -all {(\w)\w* ?} $operations {\1}]
                lappend commands [list ::tclrun::trace variable $name $letters $callback]
            } else {
                lappend commands [list ::tclrun::trace $action variable $name $operations $callback]
            }
        }
        if {$action eq "add"} {lappend commands [list ::tclrun::variables::VariableTraced $name]}
    }
    return $commands
}

proc ::tclrun::variables::NoteOldStyleCallback {callback} {
    variable oldStyleCallbacks
    dict set oldStyleCallbacks $callback {}
}

proc ::tclrun::variables::ExecutionCallback {script} {list ::tclrun::variables::Executing $script}

proc ::tclrun::variables::Executing {script command args} {
    if {[ByAgent] || [regexp {::tclrun::|tclrun'} [lrange $command 0 2]]} return
    set code [catch {uplevel 1 $script [linsert $args 0 $command]} result options]
    if {$code == 1} {CutUplevel options}
    return -options [Outward $options] $result
}
