# What the script tells the agent about its own state: hooks, and variables that stay off the disk.

namespace eval ::tclrun::variables {
    # Full names of namespace variables, and plain names of locals, each perhaps with an element.
    variable transients {}
    Carry transients
}

proc ::tclrun::variables::AddTransient {name} {
    variable transients
    dict set transients $name {}
}

proc ::tclrun::variables::ExpectTransient {name} {AddTransient ::$name}

# Runs a command for which no variable is transient. What it reads must stay in memory.
proc ::tclrun::variables::WithoutTransients {args} {
    variable transients
    set declared $transients
    set transients {}
    catch {{*}$args} result options
    set transients $declared
    if {[dict size $declared] > 0} ForgetArrays
    return -options $options $result
}

proc ::tclrun::variables::IsTransient {level name} {
    variable transients
    dict exists $transients $name
}

proc ::tclrun::variables::WithoutTransientElements {level name pairs} {
    variable transients
    foreach transient [dict keys $transients *)] {
        if {[string first ${name}( $transient] != 0} continue
        dict unset pairs [string range $transient [string length ${name}(] end-1]
        Lose "transient variable [string trimleft $transient :]"
    }
    return $pairs
}
