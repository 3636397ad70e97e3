# Tells whether a failed call may have changed something first, where the script's text does not show what it leads to.
# `cmdline::getoptions`, for one, has by then taken words off the caller's list, so to call it again over that state
# would give a wrong result.

namespace eval ::tclrun::safepoint {
    # The commands by which a proc reaches beyond its own variables. A computed one may be an object's.
    variable REACHES_STATE {(?x) \m(?:upvar|uplevel|variable|global|read|gets)\M
        | (?:^|[\n;\[])\s*\$ | \m(?:set|incr|l?append)\s+::}
    variable MOST_PROCS_READ 50
}

# `command` is as a trace quotes it, and ran at `level`.
proc ::tclrun::safepoint::MayHaveChangedState {level command} {
    # A tool has many commands that are computed or are objects, and its profile says which failures leave it changed.
    set ifUnknown [expr {[checkpoint::Storage] ne "tool"}]
    if {![regexp {^([^\s$\[\{"]+)(?:\s|$)} $command -> word]} {return $ifUnknown}
    set name [uplevel #$level [list ::tclrun::Which $word]]
    if {$name eq ""} {return 0}
    set name [commands::AliasTarget [namespace origin $name]]
    if {[code::IsScriptProc $name]} {return 1}
    if {[code::IsObject $name] || [code::IsObjectsOwn $name] || [namespace ensemble exists $name]} {
        return $ifUnknown
    }
    # Once the script has generated very many procs, they run as they are, and cannot be told from those of a tool.
    set mayBeGenerated [expr {$::tclrun::code::hasUnmarkedCode && [info procs $name] eq [list $name]}]
    expr {([IsPackageProc $name] || $mayBeGenerated) && [ReachesState $name]}
}

proc ::tclrun::safepoint::IsPackageProc {name} {
    expr {[dict exists $::tclrun::commands::foreignNames [NamespaceOf $name]] && [info procs $name] eq [list $name]}
}

# Reads a proc, and the procs of packages that it names.
proc ::tclrun::safepoint::ReachesState {name} {
    variable REACHES_STATE
    variable MOST_PROCS_READ
    set names [list $name]
    for {set index 0} {$index < [llength $names]} {incr index} {
        set caller [lindex $names $index]
        set body [regsub -all -line {^\s*#.*$} [code::OriginalBody [::tcl::info::body $caller]] {}]
        if {$index >= $MOST_PROCS_READ || [regexp $REACHES_STATE $body]} {return 1}
        foreach word [lsort -unique [regexp -all -inline {[\w:.]+} $body]] {
            foreach callee [list [Qualified [NamespaceOf $caller] $word] [Qualified :: $word]] {
                if {$callee ni $names && [IsPackageProc $callee]} {lappend names $callee}
            }
        }
    }
    return 0
}
