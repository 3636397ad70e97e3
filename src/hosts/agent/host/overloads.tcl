# Some tools take the name of one of Tcl's commands for their own, as magic does with `load` and `array`. They keep
# Tcl's as tcl_NAME, and pass it the calls that it accepts.

namespace eval ::tclrun::host {
    # The arguments of the newest call that was passed on to one of Tcl's commands and succeeded, in a list.
    variable passedOn {}
}

# Gives the agent Tcl's commands back, and moves its watchers to them.
proc ::tclrun::host::FindTclsOwn {plainNames} {
    set found {}
    foreach name $plainNames {
        set own ::tcl_$name
        if {[namespace which -command $own] eq "" || [info procs $own] ne ""} continue
        lappend found $own
        foreach each [if {[namespace which -command ::$name] ne ""} {trace info execution ::$name}] {
            if {![IsOwn [lindex $each 1]]} continue
            trace remove execution ::$name {*}$each
            trace add execution $own {*}$each
        }
        if {[namespace ensemble exists $own]} {
            namespace ensemble create -command ::tclrun::$name -map [namespace ensemble configure $own -map]
        } else {
            interp alias {} ::tclrun::$name {} $own
        }
        Watch $own leave host::AfterTclsOwn
    }
    return $found
}

proc ::tclrun::host::AfterTclsOwn {command code result operation} {
    if {$code == 0 && !$::tclrun::busy} {variable passedOn [list [lrange $command 1 end]]}
}

# Whether a call that has just ended was one of Tcl's command, and so is nothing to the tool.
proc ::tclrun::host::WasPassedOn {command} {
    variable passedOn
    set wasPassedOn [expr {$passedOn eq [list [lrange $command 1 end]]}]
    set passedOn {}
    return $wasPassedOn
}
