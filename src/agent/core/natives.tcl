# Follows the commands that the host came with through the script's renames, and keeps them usable for the
# agent: its procs look in ::tclrun first, so one that moves or goes is given a place there.

namespace eval ::tclrun {
    namespace eval real {}
    # `natives` maps each command's present name to its original one, and `places` the reverse. A deleted one's place is
    # "".
    variable natives
    variable places
    array set natives {}
    array set places {}
    variable borrowed
    array set borrowed {}
    # The host's commands that have no work left when the code that they call returns, so a stop can lie under them.
    variable DIRECT_CALLERS {::apply ::coroutine ::yield ::yieldto ::source ::pause ::checkpoint ::bp}
    # The markers that were given a global name, because the host had no command of that name.
    variable shortNames {}
}

proc ::tclrun::AddNative {name} {
    variable natives
    variable places
    set natives($name) $name
    set places($name) $name
}

# Picks the place in ::tclrun for one of Tcl's commands, so that the agent can still call it by its plain name.
proc ::tclrun::Shelter {original} {
    variable borrowed
    set name ::tclrun$original
    if {[info exists borrowed($name)]} {
        rename $name {}
    } elseif {[namespace qualifiers $original] ni {{} ::tcl::mathfunc} || [namespace which -command $name] ne ""} {
        set name ::tclrun::real::gone[array size borrowed]
    }
    set borrowed($name) 1
    return $name
}

proc ::tclrun::NativeMoved {from to} {
    variable natives
    variable places
    set original $natives($from)
    unset natives($from)
    set natives($to) $original
    set places($original) $to
    if {$original eq "::upvar"} {Announce hiddenLinks}
}

# Imports a command into ::tclrun before the script renames it. An import follows every rename, so the agent keeps it.
proc ::tclrun::BeforeMove {name} {
    variable natives
    variable borrowed
    if {![info exists borrowed(::tclrun$natives($name))]} {ImportAs [Shelter $natives($name)] $name}
}

# Takes a command out of the script's sight just before the script deletes or replaces it.
proc ::tclrun::Retire {name} {
    variable natives
    variable places
    set original $natives($name)
    rename $name [Shelter $original]
    unset natives($name)
    set places($original) {}
}

proc ::tclrun::MovedNatives {} {
    variable places
    variable borrowed
    set moved {}
    if {[array size borrowed] == 0} {return $moved}
    foreach {original place} [array get places] {
        if {$place ne $original} {dict set moved $original $place}
    }
    return $moved
}

# Renames or deletes Tcl's commands as the script had. All are first moved aside, as two may have changed places.
proc ::tclrun::RestoreNatives {moved} {
    variable places
    set count 0
    dict for {original place} $moved {
        if {![info exists places($original)] || $places($original) eq ""} {
            dict unset moved $original
            continue
        }
        # Importing calls auto_import, which needs the others in their places.
        BeforeMove $places($original)
    }
    foreach original [dict keys $moved] {MoveNative $places($original) ::tclrun::real::moving[incr count]}
    dict for {original place} $moved {
        if {$place eq ""} {Retire $places($original)} else {MoveNative $places($original) $place}
    }
}

proc ::tclrun::MoveNative {from to} {
    rename $from $to
    NativeMoved $from $to
}

proc ::tclrun::Replacing {name} {
    variable natives
    if {[info exists natives($name)]} {Retire $name}
}

# A command of the script's wins over a marker of the same name.
proc ::tclrun::YieldShortName {name} {
    variable shortNames
    variable natives
    if {$name in $shortNames && [info exists natives($name)] && $natives($name) eq $name} {Retire $name}
}

proc ::tclrun::DefineShortNames {} {
    variable shortNames {}
    foreach name {::checkpoint ::pause ::bp} {
        if {[namespace which -command $name] ne ""} continue
        interp alias {} $name {} {*}[interp alias {} ::tclrun$name]
        lappend shortNames $name
    }
}
