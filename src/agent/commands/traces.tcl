# Stands in for `trace`, and saves the script's traces on commands.

# Stands in for `trace`. It is wrapped rather than traced, as the agent uses it for every variable that it saves.
proc ::tclrun::commands::Trace {args} {
    lassign $args action kind name
    if {[llength $args] == 5 && [string match e* $kind] && [string match {[ar]*} $action]} {
        lset args 4 [variables::ExecutionCallback [lindex $args 4]]
        set traced [uplevel 1 [list ::tclrun::Which $name]]
        if {[string match a* $action] && $traced ne "" && [regexp {\mleave\M} [lindex $args 3]]} {RelayResult $traced}
    }
    if {[string match a* $action] && [string match {[ec]*} $kind]} {
        code::StopWaiting [uplevel 1 [list ::tclrun::Which $name]]
        if {[string match *step* [lindex $args 3]]} code::StopAllWaiting
    }
    set result [Forward [linsert $args 0 ::tclrun::trace]]
    switch -glob -- $action {
        i* - vi* {return [variables::ScriptTraces $result]}
        va* {
            variables::NoteOldStyleCallback [lindex $args 3]
            ScriptTraced [expr {[info level] - 1}] $kind
        }
        a* {
            if {[string match v* $kind]} {
                ScriptTraced [expr {[info level] - 1}] $name
            } else {
                CommandTraced [uplevel 1 [list ::tclrun::Which $name]]
            }
        }
    }
    return $result
}

# Notes a variable that the script traces. A trace that is put on a link lands on its target, so that is noted too.
proc ::tclrun::commands::ScriptTraced {level name} {
    uplevel #$level [list ::tclrun::variables::VariableTraced $name]
    set target [Quietly variables::TargetIfLink $level [BaseName $name]]
    if {$target ne ""} {ScriptTraced {*}$target}
}

proc ::tclrun::commands::CommandTraces {} {
    variable tracedCommands
    set traces {}
    foreach name [dict keys $tracedCommands] {
        if {[namespace which -command $name] eq ""} continue
        foreach kind {command execution} {
            foreach each [lreverse [variables::ScriptTraces [trace info $kind $name]]] {
                lappend traces [list $kind $name {*}$each]
            }
        }
    }
    return $traces
}

proc ::tclrun::commands::RestoreTraces {variableTraces commandTraces} {
    dict for {name traces} $variableTraces {
        set own [variables::ScriptTraces [variables::TracesAt 0 $name]]
        set present [variables::TraceCommands [dict create $name $own] remove]
        foreach command [concat $present [variables::TraceCommands [dict create $name $traces]]] {uplevel #0 $command}
    }
    foreach each $commandTraces {
        if {[lindex $each 0] eq "execution"} {lset each 3 [variables::ExecutionCallback [lindex $each 3]]}
        code::StopWaiting [lindex $each 1]
        if {[string match *step* [lindex $each 2]]} code::StopAllWaiting
        trace remove {*}$each
        if {"leave" in [lindex $each 2]} {RelayResult [lindex $each 1]}
        trace add {*}$each
        CommandTraced [lindex $each 1]
    }
}
