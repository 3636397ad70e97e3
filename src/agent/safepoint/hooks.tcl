# Hooks: the calls that the rewriter puts before statements, for breakpoints and stepping.

namespace eval ::tclrun::safepoint {
    variable hookConditions
    array set hookConditions {}
    namespace eval ::tclrun::hook {}
}

# A hook stands before a statement. With no conditions it is a proc that Tcl compiles to nothing.
proc ::tclrun::safepoint::SetHooks {hooks} {
    variable hookConditions
    foreach {id conditions} $hooks {
        set hookConditions($id) $conditions
        proc ::tclrun::hook::$id args [expr {[llength $conditions] > 0 ? "::tclrun::safepoint::HookReached $id" : ""}]
    }
}

# A condition that fails counts as met: going on would hide the mistake.
proc ::tclrun::safepoint::HookReached {id} {
    variable hookConditions
    if {$::tclrun::busy || ![MayAttemptStop [::tcl::info::frame]]} return
    set level [expr {[info level] - 2}]
    foreach condition $hookConditions($id) {
        lassign [Quietly safepoint::TestCondition $level $condition] isMet problem
        if {$isMet} {
            Ask hook $id $condition $problem
            return [WentOn]
        }
    }
}

proc ::tclrun::safepoint::TestCondition {level condition} {
    if {[catch {expr {bool([uplevel #$level [list ::expr $condition]])}} result]} {return [list 1 $result]}
    list $result {}
}
