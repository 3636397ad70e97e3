# In Tcl 8.6 `info frame` follows a pointer from each frame's code to its command, and crashes the process when
# that has gone stale. The agent asks for frames where a plain run would not, so it keeps those pointers good.

namespace eval ::tclrun::code {
    variable pins
    variable unsharings
    array set pins {}
    array set unsharings {}
    # Each rebuilt frame runs in a proc that was replaced at once, so these are never thinned out.
    variable standInPins {}
    variable PIN_LIMIT 200
    variable UNSHARE_LIMIT 200
    # How many references a lambda has while no call of it runs.
    variable idleReferences {}
    # Where Tcl does not tell that: the copy of a lambda for each depth of the stack.
    variable copiesByDepth
    array set copiesByDepth {}
}

# A proc may be deleted or replaced while it runs. A value that has been looked up as its name keeps its record alive.
proc ::tclrun::code::Pin {name} {
    variable pins
    variable PIN_LIMIT
    set pin [string range "$name " 0 end-1]
    namespace which -command $pin
    if {$::tclrun::rebuilding} {
        lappend ::tclrun::code::standInPins $pin
    } elseif {[llength [lappend pins($name) $pin]] > $PIN_LIMIT} {
        set pins($name) [lreplace $pins($name) 50 end-50]
    }
}

# The end of a lambda's inner call spoils the pointer for its outer one, so each running call has its own copy.
# A copy that is running has more references than the first had when it was new.
proc ::tclrun::code::IdleCopy {copiesName} {
    upvar 1 $copiesName copies
    variable idleReferences
    variable copiesByDepth
    if {$idleReferences eq ""} {
        set key [list [MarkOf [lindex $copies 0 1]] [Coroutine] [::tcl::info::frame]]
        if {![info exists copiesByDepth($key)]} {set copiesByDepth($key) [FreshCopy [lindex $copies 0]]}
        return $copiesByDepth($key)
    }
    for {set index 0} {$index < [llength $copies]} {incr index} {
        if {[References [lindex $copies $index]] eq $idleReferences} {return [lindex $copies $index]}
    }
    lappend copies [FreshCopy [lindex $copies 0]]
    lindex $copies end
}

proc ::tclrun::code::FreshCopy {lambda} {lreplace $lambda 1 1 [string range "[lindex $lambda 1] " 0 end-1]}

proc ::tclrun::code::CountIdleReferences {} {
    lappend copies [list [pid] {}]
    variable idleReferences [References [lindex $copies 0]]
}

# Calls of a method that end out of order, in coroutines, do the same. Defining it anew leaves this call the
# only user of its code. That costs a compilation, so a hot method that never yields itself is let be.
proc ::tclrun::code::Unshare {} {
    Quietly code::UnshareMethod [expr {[info level] - 1}]
}

proc ::tclrun::code::UnshareMethod {level} {
    variable unsharings
    variable UNSHARE_LIMIT
    lassign [uplevel #$level {::oo::Helpers::self call}] chain index
    lassign [lindex $chain $index] - name class
    set owner [expr {$class eq "object" ? [list object [uplevel #$level ::oo::Helpers::self]] : [list class $class]}]
    if {[IsLifecycleMethod $name] || [catch {MethodDefinition $owner $name} definition]} return
    if {[incr unsharings($owner,$name)] > $UNSHARE_LIMIT && [string first yield [lindex $definition 1]] < 0} return
    foreach command [MethodCommands $owner $name {*}$definition] {{*}$command}
}
