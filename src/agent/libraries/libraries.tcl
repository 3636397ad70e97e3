# Follows the C libraries that are loaded by the script or a child interpreter. A resume loads them again, but as new.

namespace eval ::tclrun::libraries {
    # The names of those whose state is not kept.
    variable unknown {}
    # For each `load` that is under way, the libraries, the channels and the agent's traces that there were before it.
    variable beforeLoads {}
    # The process's umask before any library could change it.
    variable firstUmask {}
    WatchEverywhere ::load enter libraries::BeforeLoad
    WatchEverywhere ::load leave libraries::AfterLoad
    checkpoint::AddPart umask ::tclrun::libraries::LibraryState ::tclrun::libraries::RestoreUmask
}

proc ::tclrun::libraries::BeforeLoad {args} {
    variable beforeLoads
    variable firstUmask
    if {$firstUmask eq ""} {set firstUmask [Quietly libraries::Umask]}
    lappend beforeLoads [list [info loaded $::tclrun::tracedChild] [ScriptChannels] [PresentWatches]]
}

proc ::tclrun::libraries::AfterLoad {args} {
    variable beforeLoads
    variable unknown
    lassign [lindex $beforeLoads end] loaded channels watches
    set beforeLoads [lrange $beforeLoads 0 end-1]
    # A library may put its own command in the place of Tcl's, as Expect does with `close` and `exit`. A proc there
    # is a wrapper, which calls the command that is still traced.
    set kept [PresentWatches]
    foreach watch $watches {
        if {$watch ni $kept && [info procs [lindex $watch 0]] eq ""} {Watch {*}$watch}
    }
    foreach library [info loaded $::tclrun::tracedChild] {
        set name [lindex $library 1]
        if {$library in $loaded || $name in $unknown} continue
        if {$name ne "Expect" || $::tclrun::tracedChild ne ""} {
            lappend unknown $name
            continue
        }
        AdoptNewChannels $channels
        Quietly libraries::SetUpExpect
    }
    fork::WatchForks
}

# Channels that a library has opened for itself come back with it.
proc ::tclrun::libraries::AdoptNewChannels {before} {
    foreach handle [ScriptChannels] {
        if {$handle ni $before} {process::AddHostChannel $handle}
    }
}

# Names the unknown libraries, and returns the umask if one of them has changed it. Tcl itself has no way to.
proc ::tclrun::libraries::LibraryState {} {
    variable unknown
    variable firstUmask
    foreach name $unknown {Lose "any state that the C library $name holds"}
    if {[llength $unknown] > 0 && [Umask] ne $firstUmask} Umask
}

# In octal, or empty where nothing tells.
proc ::tclrun::libraries::Umask {} {
    if {[HasUmaskCommand]} {return [format %04o [scan [$::tclrun::places(::umask)] %o]]}
    if {[catch {open /proc/self/status} status]} return
    set mask [lindex [regexp -inline -line {^Umask:\s*(\d+)} [chan read $status]] 1]
    chan close $status
    return $mask
}

proc ::tclrun::libraries::HasUmaskCommand {} {
    expr {[info exists ::tclrun::places(::umask)] && $::tclrun::places(::umask) ne ""}
}

proc ::tclrun::libraries::RestoreUmask {mask} {
    if {$mask eq "" || $mask eq [Umask]} return
    if {![HasUmaskCommand]} {return [Warn "A library had set the umask to $mask, and no command can set it again."]}
    $::tclrun::places(::umask) $mask
}
