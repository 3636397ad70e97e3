# Tcl gives only the first `leave` trace of a command its result. Each later one gets what the trace before it returned.

namespace eval ::tclrun {
    # For each level, the result of the traced command that has last returned there.
    variable leftResults
    array set leftResults {}
}

# To be called before a `leave` trace is added, so that it gets the result though the agent has one there already.
proc ::tclrun::RelayResult {command} {
    set traces [lreverse [lsearch -all -inline -index 0 -regexp [trace info execution $command] {\mleave\M}]]
    if {$traces eq "" || [regexp {^::tclrun::(?:\w+::Executing |GiveResult$)} [lindex $traces end 1]]} return
    if {[lindex $traces 0 1] ne "::tclrun::KeepResult"} {
        foreach each $traces {trace remove execution $command {*}$each}
        foreach each [linsert $traces 0 {leave ::tclrun::KeepResult}] {trace add execution $command {*}$each}
    }
    trace add execution $command leave ::tclrun::GiveResult
}

proc ::tclrun::KeepResult {command code result operation} {set ::tclrun::leftResults([info level]) $result}

proc ::tclrun::GiveResult {args} {return $::tclrun::leftResults([info level])}
