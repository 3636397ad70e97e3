# Keeps the list of running files and blocks. The agent runs these itself, so Tcl's frames do not describe them.

namespace eval ::tclrun::stack {
    # For each coroutine ("" is none), the files and blocks that are running in it, innermost last.
    variable drivers
    array set drivers {}
    variable coveredDrivers 5
    # For each running file: the index of its command, and the result so far.
    variable commandIndex
    array set commandIndex {}
    variable fileResult
    array set fileResult {}
    variable mainUnit {}
    # The full names of the agent's procs that run a file, a block or `next`. Each call has an entry in `drivers`.
    variable driverProcs {}
    Subscribe commandRenamed ::tclrun::stack::StackRenamed
}

proc ::tclrun::stack::IsMain {unit} {
    variable mainUnit
    expr {$unit eq $mainUnit}
}

proc ::tclrun::stack::Drivers {} {
    variable drivers
    if {[info exists drivers([Coroutine])]} {return $drivers([Coroutine])}
}

# Drivers use up nesting levels that a plain run would have, so a deep stack of them gets more.
proc ::tclrun::stack::PushDriver {entry} {
    variable drivers
    variable coveredDrivers
    if {[llength [lappend drivers([Coroutine]) $entry]] <= $coveredDrivers} return
    incr coveredDrivers 10
    interp recursionlimit {} [expr {[interp recursionlimit {}] + 50}]
}

proc ::tclrun::stack::PopDriver {} {
    variable drivers
    set key [Coroutine]
    if {[info exists drivers($key)]} {set drivers($key) [lrange $drivers($key) 0 end-1]}
}

proc ::tclrun::stack::StackRenamed {from to} {
    variable drivers
    if {![info exists drivers($from)] || $from eq ""} return
    if {$to ne ""} {set drivers($to) $drivers($from)}
    unset drivers($from)
}

proc ::tclrun::stack::ClearDrivers {coroutine} {
    variable drivers
    set drivers($coroutine) {}
}

# Where the driver of a running file keeps the index of its command, and the result so far.
proc ::tclrun::stack::IndexVariable {unit} {return ::tclrun::stack::commandIndex($unit)}

proc ::tclrun::stack::ResultVariable {unit} {return ::tclrun::stack::fileResult($unit)}
