# Has each proc rewritten at its first call, so that code which never runs costs next to nothing.
#
# Until then the proc has its own body, and a place. That is its span in a file, or nothing for generated code, or "-"
# for the code of a library, or "?" and the commands that were running when it was defined. tclrun turns the last into
# one of the first two when it needs to know.

namespace eval ::tclrun::code {
    # For each proc that is not rewritten yet: its body and its place.
    variable waiting
    array set waiting {}
    # For each proc whose "?" tclrun has answered: that place with its body, and the answer.
    variable placed
    array set placed {}
    # The procs of libraries that have the name of a core command. Code in their namespaces calls those instead.
    variable rivals {}
    # The procs that an ensemble or an alias leads to. A name that ends in :: stands for the procs to come in a
    # namespace.
    variable indirect
    array set indirect {}
    # Set when breakpoints or steps need their hooks before the code has run.
    variable rewritesAtOnce 0
    # Set where a stop or an error under a library must be rebuilt. Its procs are then rewritten like the script's.
    variable followsLibraries 0
    # Set for an observer that wants to hear of the procs of libraries too.
    variable followsEveryProc 0
    # While the host's own `source` reads a file of the user's: the id of its text, and its full path.
    variable ownPackage {}
    # No stop lies under the procs of Tcl and Tk themselves, which hand no control to the script or cannot be rebuilt.
    variable BUILT_IN {^::(?:(?:tcl|tk|ttk|msgcat|pkg|oo)::|auto_|tcl[A-Z_]|tk_)}
    # Putting a proc back in its turn takes time in proportion to the size of its namespace.
    variable MOST_REORDERED 2000
}

# Takes note of a proc that has just been defined with the script's own text.
proc ::tclrun::code::AwaitCall {name body place} {
    variable waiting
    if {$place eq "generated"} return
    set waiting($name) [list $body $place]
    set isRival [info exists ::tclrun::natives(::[namespace tail $name])]
    if {$place eq "-"} {
        if {$isRival} {dict set ::tclrun::code::rivals $name {}}
        if {$::tclrun::code::followsLibraries} {ArmLibraryProc $name}
    } elseif {$isRival || $::tclrun::code::rewritesAtOnce} {
        RewriteProc $name
    } else {
        Arm $name
    }
}

proc ::tclrun::code::Arm {name} {
    variable indirect
    # Tcl 8.5 fires no trace for a call through an import.
    if {$::tclrun::isTcl85 && [namespace qualifiers $name] ne ""} {return [RewriteProc $name]}
    if {[info exists indirect($name)] || [info exists indirect([namespace qualifiers $name]::)]} {
        return [RewriteProc $name]
    }
    trace add execution $name enter [list ::tclrun::code::FirstCall $name]
}

proc ::tclrun::code::ArmLibraryProc {name} {
    variable BUILT_IN
    if {[regexp $BUILT_IN $name] || [IsArmed $name]} return
    # A change of the proc in its first call would keep an observer's traces on it from firing.
    if {$::tclrun::code::followsEveryProc} {RewriteProc $name} else {Arm $name}
}

# A library's code is rewritten only so that a stop under it can be rebuilt.
proc ::tclrun::code::FollowLibraries {} {
    variable waiting
    variable followsLibraries 1
    foreach name [array names waiting] {
        if {[WaitingPlace $name] eq "-"} {ArmLibraryProc $name}
    }
}

# Tcl looks the command up again after a trace that has changed it, so this very call runs the rewritten body.
proc ::tclrun::code::FirstCall {name command operation} {
    if {[WaitingPlace $name] eq "-"} {
        if {$::tclrun::foreign || !($::tclrun::code::followsLibraries || [HasOwnIndex])} return
    }
    RewriteProc $name
}

# The first call of a proc that a tclIndex names runs under `unknown`, and that proc may be the whole flow.
proc ::tclrun::code::AwaitUnknown {} {
    variable waiting
    if {[info procs ::unknown] eq ""} return
    set waiting(::unknown) [list [::tcl::info::body ::unknown] -]
    Arm ::unknown
}

proc ::tclrun::code::HasOwnIndex {} {
    foreach folder [if {[info exists ::auto_path] && [string is list $::auto_path]} {set ::auto_path}] {
        if {[string match /usr/* $folder] || [string first [info library] $folder] == 0} continue
        if {[file exists $folder/tclIndex]} {return 1}
    }
    return 0
}

# The place of a proc that is waiting, and "none" for any other name.
proc ::tclrun::code::WaitingPlace {name} {
    variable waiting
    if {![info exists waiting($name)] || [namespace which -command $name] ne $name} {return none}
    lassign $waiting($name) body place
    expr {![catch {::tcl::info::body $name} present] && $present eq $body ? $place : "none"}
}

# For code that is about to do something with a proc that a waiting one would not survive.
proc ::tclrun::code::StopWaiting {name} {
    set place [WaitingPlace $name]
    if {$place ne "none" && ($place ne "-" || [IsArmed $name])} {RewriteProc $name}
}

# A trace makes Tcl forget the words by which a call came, and its message for wrong arguments needs those. So a proc
# that is called by other words does not wait.
proc ::tclrun::code::CalledIndirectly {name} {
    variable indirect
    if {[info exists indirect($name)]} return
    set indirect($name) 1
    if {$name ne "::unknown"} {StopWaiting $name}
}

# Tcl 8.5 crashes when a proc is replaced from its own trace while the script traces every step.
proc ::tclrun::code::StopAllWaiting {} {
    variable waiting
    variable rewritesAtOnce 1
    foreach name [array names waiting] {StopWaiting $name}
}

proc ::tclrun::code::IsArmed {name} {
    expr {[lsearch -index 1 -glob [trace info execution $name] {::tclrun::code::FirstCall *}] >= 0}
}

proc ::tclrun::code::RewriteProc {name} {
    variable waiting
    variable rivals
    if {[WaitingPlace $name] eq "none"} return
    lassign $waiting($name) body place
    trace remove execution $name enter [list ::tclrun::code::FirstCall $name]
    set answer [Ask firstCall $name [Formals $name] $body $place [dict keys $rivals]]
    set rivals {}
    lassign [Adopt $name $answer $body] formals rewritten
    Pin $name
    if {$rewritten ne $body} {return [ReplaceProc $name $formals $rewritten]}
    unset waiting($name)
    if {[string first upvar $body] >= 0} {Announce hiddenLinks}
}

proc ::tclrun::code::Define {name formals body} {
    variable waiting
    unset -nocomplain waiting($name)
    proc $name $formals $body
    # One that is not rewritten is pinned when it is replaced.
    if {$::tclrun::rebuilding || [string index $body 0] eq "\v"} {Pin $name}
}

# Gives a proc another body unseen. Its traces stay on it and do not fire, and `info procs` keeps its order.
proc ::tclrun::code::ReplaceProc {name formals body} {
    variable MOST_REORDERED
    trace remove execution $name enter [list ::tclrun::code::FirstCall $name]
    set traces {}
    foreach kind {command execution} {
        foreach each [lreverse [trace info $kind $name]] {lappend traces [list $kind $name {*}$each]}
    }
    foreach each $traces {trace remove {*}$each}
    set pattern [namespace qualifiers $name]::*
    set before [info procs $pattern]
    unset -nocomplain ::tclrun::code::waiting($name)
    proc $name $formals $body
    Pin $name
    foreach each $traces {trace add {*}$each}
    if {[llength $before] > $MOST_REORDERED} return
    # Tcl lists the newest name of a bucket first, so those that this one has overtaken go in again.
    set overtaken [lrange $before [lsearch -exact [info procs $pattern] $name] [lsearch -exact $before $name]-1]
    foreach each [lreverse $overtaken] {
        if {[trace info command $each] ne "" || [namespace origin $each] ne $each} continue
        rename $each ${each}'moving
        rename ${each}'moving $each
    }
}

# Where the body stands that the `proc` command with this frame was given.
proc ::tclrun::code::PlaceOfDefinition {body frame} {
    if {$::tclrun::foreign} {return [list ? [PackageSites $frame]]}
    # As a rule the body is written in that very command, and there is no need to look through the stack.
    set command [if {[dict exists $frame cmd]} {dict get $frame cmd}]
    set site [string range $command 0 250]
    set isMarked [string match *\v* $site]
    set sites [if {!$isMarked} RunningSites else {list $site}]
    if {[IsChurning $sites $body]} {return generated}
    list ? [if {$isMarked && ([string first $body $command] < 0 || ![IsInFile $site])} RunningSites else {set sites}]
}

# Whether a marked command stands in a file, and not in generated code or a library's. Its mark begins as its body's
# does.
proc ::tclrun::code::IsInFile {command} {
    variable bodies
    set first [string first \v $command]
    set mark [string range $command $first [string first \v $command $first+1]]\v
    expr {![info exists bodies($mark)] || [dict get $bodies($mark) code] ni {{} -}}
}

# A package's file has no marks, but Tcl knows the line of a definition that is written in it.
proc ::tclrun::code::PackageSites {frame} {
    variable ownPackage
    set isInFile [expr {[dict exists $frame file] && [dict get $frame file] eq [lindex $ownPackage 1]}]
    list [list [lindex $ownPackage 0] [expr {$isInFile ? [dict get $frame line] : 1}]]
}

# Answers the "?" in descriptions of commands, all with one question.
proc ::tclrun::code::WithPlaces {commands} {
    variable placed
    set unplaced {}
    set questions {}
    dict for {name description} $commands {
        if {[lindex $description 0] ne "proc" || [lindex $description 3 0] ne "?"} continue
        lappend unplaced $name $description
        if {[info exists placed($name)] && [lindex $placed($name) 0] eq $description} continue
        lappend questions [list $name {*}[lrange $description 2 3]]
    }
    foreach question $questions answer [if {[llength $questions] > 0} {Ask places $questions}] {
        set description [dict get $commands [lindex $question 0]]
        set placed([lindex $question 0]) [list $description [lreplace $description 3 3 $answer]]
    }
    foreach {name description} $unplaced {dict set commands $name [lindex $placed($name) 1]}
    return $commands
}

# How a checkpoint holds a proc. See `SavedBody`.
proc ::tclrun::code::SavedProc {name body} {
    variable waiting
    if {[info exists waiting($name)] && [lindex $waiting($name) 0] eq $body} {
        return [list [Formals $name] {*}$waiting($name)]
    }
    SavedBody [Formals $name] $body
}

# Defines procs from a checkpoint, with the user's edits. Each name is followed by what `SavedProc` gave.
proc ::tclrun::code::RestoreProcs {procs} {
    variable waiting
    namespace upvar ::tclrun natives natives
    set isAsSaved [expr {![MayHaveChanged -]}]
    set mayBeIdle [expr {$isAsSaved && !$::tclrun::code::followsLibraries && !$::tclrun::rebuilding}]
    foreach {name saved} $procs {
        lassign $saved formals text place
        if {[info exists natives($name)]} {Retire $name}
        # Libraries have thousands of procs, which need no more than this.
        if {$mayBeIdle && $place eq "-" && ![info exists natives(::[namespace tail $name])]} {
            proc $name $formals $text
            set waiting($name) [list $text -]
            continue
        }
        if {!$isAsSaved && [MayHaveChanged $place]} {lassign [RestoredBody proc $name $saved] formals text}
        Define $name $formals $text
        if {[string index $text 0] ne "\v"} {AwaitCall $name $text $place}
    }
}

# The same for one proc that is still there, and must keep its turn in `info procs`.
proc ::tclrun::code::RenewProc {name saved} {
    lassign $saved formals text place
    if {[MayHaveChanged $place]} {lassign [RestoredBody proc $name $saved] formals text}
    trace remove execution $name enter [list ::tclrun::code::FirstCall $name]
    if {$text ne [::tcl::info::body $name] || $formals ne [lindex $saved 0]} {ReplaceProc $name $formals $text}
    if {[MarkOf $text] eq ""} {AwaitCall $name $text $place}
}

# The place of a proc, whether it is rewritten or waits for that. It is "none" for the host's procs and other commands.
proc ::tclrun::code::PlaceOf {name} {
    variable bodies
    if {[info procs $name] eq ""} {return none}
    set name [namespace origin $name]
    set mark [MarkOf [::tcl::info::body $name]]
    if {[info exists bodies($mark)]} {dict get $bodies($mark) code} else {WaitingPlace $name}
}

proc ::tclrun::code::IsScriptProc {name} {expr {[PlaceOf $name] ni {none -}}}
