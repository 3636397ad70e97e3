# Watches `exec` in child interpreters, as a signal may kill their programs too. Test runners give each test one.

namespace eval ::tclrun::safepoint {
    # The alias by which a child's traces reach the agent.
    variable CHILD_CALLBACK ::tcl::ExecTraced
    variable INTERP_CALLBACK ::tcl::InterpTraced
}

proc ::tclrun::safepoint::AfterInterp {command code child operation} {
    if {$code == 0 && [string match cr* [lindex $command 1]] && ![ByAgent]} {WatchChild $child}
}

proc ::tclrun::safepoint::WatchChild {child} {
    variable CHILD_CALLBACK
    variable INTERP_CALLBACK
    if {[interp issafe $child]} return
    interp alias $child $CHILD_CALLBACK {} ::tclrun::safepoint::ChildExecTraced
    interp eval $child [list trace add execution exec {enter leave} $CHILD_CALLBACK]
    interp alias $child $INTERP_CALLBACK {} ::tclrun::safepoint::ChildInterpTraced $child
    interp eval $child [list trace add execution interp leave $INTERP_CALLBACK]
}

# A child names its own children by paths that begin below it.
proc ::tclrun::safepoint::ChildInterpTraced {parent command code child operation} {
    if {$code == 0 && [string match cr* [lindex $command 1]]} {WatchChild [concat $parent $child]}
}

# In a console, a child outlives the run. The trace on the parent's own `exec` tells whether one is going.
proc ::tclrun::safepoint::ChildExecTraced {args} {
    if {[catch {trace info execution $::tclrun::places(::exec)} traces]} return
    if {[string first safepoint::AfterExec $traces] < 0} return
    if {[lindex $args end] eq "enter"} {BeforeExec {*}$args} else {AfterExec {*}$args}
}
