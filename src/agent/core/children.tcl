# Carries some of the agent's traces into child interpreters, whose programs and files are the script's too. Test
# runners give each test one.

namespace eval ::tclrun {
    # A command to its operations and their handlers.
    variable childHandlers {}
    # The alias by which a child's traces reach the agent.
    variable CHILD_CALLBACK ::tcl::Traced
    # The child whose trace is being handled.
    variable tracedChild {}
}

# As `Watch`, and also in each child interpreter that the script makes from now on.
proc ::tclrun::WatchEverywhere {command operation handler} {
    Watch $command $operation $handler
    WatchInChildren $command $operation $handler
}

# The operation `read` is for a variable, and the others are for a command.
proc ::tclrun::WatchInChildren {name operation handler} {
    variable childHandlers
    set handlers [if {[dict exists $childHandlers $name $operation]} {dict get $childHandlers $name $operation}]
    if {$handler ni $handlers} {dict set childHandlers $name $operation [lappend handlers $handler]}
}

proc ::tclrun::AfterInterp {command code child operation} {
    variable tracedChild
    if {$code != 0 || ![string match cr* [lindex $command 1]] || [ByAgent]} return
    # A child names its own children by paths that begin below it.
    WatchChild [concat $tracedChild $child]
}

# A safe child has none of the commands that are watched, and must get no way to call the agent.
proc ::tclrun::WatchChild {child} {
    variable childHandlers
    variable CHILD_CALLBACK
    if {[interp issafe $child]} return
    interp alias $child $CHILD_CALLBACK {} ::tclrun::ChildTraced $child
    dict for {name operations} $childHandlers {
        set kind [expr {[dict exists $operations read] ? "variable" : "execution"}]
        if {$kind eq "execution" && [interp eval $child [list ::info commands $name]] eq ""} continue
        interp eval $child [list ::trace add $kind $name [dict keys $operations] [list $CHILD_CALLBACK $name]]
    }
}

proc ::tclrun::ChildTraced {child name args} {
    variable childHandlers
    variable tracedChild
    # In a console, a child outlives the run. The trace on the parent's own `interp` tells whether one is going.
    if {[catch {trace info execution $::tclrun::places(::interp)} traces]} return
    if {[string first ::tclrun::AfterInterp $traces] < 0} return
    set outerChild $tracedChild
    set tracedChild $child
    set code [catch {
        foreach handler [dict get $childHandlers $name [lindex $args end]] {uplevel 1 ::tclrun::$handler $args}
    } result options]
    set tracedChild $outerChild
    return -options $options $result
}

# For a trace's callback: the namespace of the code that it has caught, in whichever interpreter.
proc ::tclrun::TracedNamespace {} {
    variable tracedChild
    if {$tracedChild eq ""} {uplevel 2 ::tclrun::Here} else {interp eval $tracedChild {::namespace current}}
}
