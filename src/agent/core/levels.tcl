# The levels of the call stack, as `upvar` and `uplevel` count them.

if {[namespace which -command ::coroutine] ne ""} {
    interp alias {} ::tclrun::Coroutine {} ::tcl::info::coroutine
} else {
    proc ::tclrun::Coroutine {} {}
}

proc ::tclrun::LevelNamespace {level} {uplevel #$level ::tclrun::Here}

# The level of the script's innermost frame.
proc ::tclrun::ScriptLevel {} {
    for {set level [info level]} {$level > 0} {incr level -1} {
        if {![IsOwn [LevelNamespace $level]::]} break
    }
    return $level
}

# Whether a level has variables of its own to read. A frame of `namespace eval` has none, and in a method whose
# object is gone, looking one up by name crashes Tcl.
proc ::tclrun::IsProcLevel {level} {
    if {$level == 0 || ![namespace exists [LevelNamespace $level]]} {return 0}
    set called [lindex [info level $level] 0]
    expr {[namespace tail $called] ni {namespace eval inscope define objdefine}
        || [llength [uplevel #$level ::tcl::info::locals]] > 0
        || [info procs [Qualified [LevelNamespace $level] $called]] ne ""}
}

proc ::tclrun::WithoutTemporaries {names} {lsearch -all -inline -not -glob $names tclrun'*}
