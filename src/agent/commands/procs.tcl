# Follows the script's `proc` commands. A program may run tens of thousands, so each does as little as it can.

namespace eval ::tclrun::commands {
    # The name, body and place of the proc that is being defined, if anything must be done once it exists.
    variable defining {}
    # A trace costs more than `proc` itself, so the one after it is on only while definitions need it.
    variable hasLeaveTrace 0
    # The last `proc` command, if it has made so many procs that they are left as they are.
    variable generatingSite none
    # Even then, a body with one of these needs a closer look. As a map, they are all searched for in one pass.
    variable NOTABLE_WORDS {upvar {} pause {} checkpoint {} bp {} yield {} source {}}
}

proc ::tclrun::commands::BeforeProc {command operation} {
    variable generatingSite
    variable procCache
    variable NOTABLE_WORDS
    if {$::tclrun::busy || [llength $command] != 4} return
    set namespace [uplevel 1 {::tcl::namespace::current}]
    if {[string match ::tclrun::* ${namespace}::]} return
    lassign $command - name formals body
    set name [Qualified $namespace $name]
    # As `info args` will give them, whatever space the script has put between them.
    if {[string is list $formals]} {set formals [lrange $formals 0 end]}
    set isNew [expr {[namespace which -command $name] eq ""}]
    set frame [::tcl::info::frame -2]
    set site [if {[dict exists $frame cmd]} {dict get $frame cmd}]
    if {$isNew && $site eq $generatingSite && [string map $NOTABLE_WORDS $body] eq $body} {
        set procCache($name) [list $body [list proc $formals $body -]]
        return
    }
    if {!$isNew} {
        code::Pin $name
        Replacing $name
        CommandChanged $name
    }
    set place [if {[IsLibraryProc $name $body]} {list -} else {code::PlaceOfDefinition $body $frame}]
    set isLeftAlone [expr {$place eq "generated" || $place eq "-"}]
    # It may be called as it is, before the next snapshot has it watched.
    if {$isLeftAlone && [string first upvar $body] >= 0} {variables::Linked ()}
    if {$isNew} {set procCache($name) [list $body [list proc $formals $body [expr {$isLeftAlone ? "-" : $place}]]]}
    set isFollowed [expr {
        !$isLeftAlone || $::tclrun::code::followsEveryProc || ($place eq "-" && $::tclrun::code::followsLibraries)
    }]
    set generatingSite [expr {$place eq "generated" && !$isFollowed ? $site : "none"}]
    if {$isFollowed} {
        variable defining [list $name $formals $body $place]
    } elseif {$place eq "-"} {
        code::AwaitCall $name $body $place
    }
    variable hasLeaveTrace
    if {$isFollowed == $hasLeaveTrace} return
    set hasLeaveTrace $isFollowed
    set how [expr {$isFollowed ? "add" : "remove"}]
    trace $how execution $::tclrun::places(::proc) leave ::tclrun::commands::AfterProc
}

proc ::tclrun::commands::AfterProc {command code result operation} {
    variable defining
    if {$defining eq ""} return
    lassign $defining name formals body place
    set defining {}
    if {$code != 0} return
    # A copy that was made by way of Tcl's own `info body` is rewritten already.
    if {[string index $body 0] eq "\v"} {code::Define $name $formals [set body [code::OriginalBody $body]]}
    code::AwaitCall $name $body $place
}

# For a file that only defines procs, which tclrun has listed: each with its name, formals and place. If all are new,
# none needs watching as it is made. Returns the traces that it has then taken off.
proc ::tclrun::commands::UnwatchIfNew {procs} {
    if {[llength $procs] == 0 || $::tclrun::places(::proc) ne "::proc"} return
    foreach {name - -} $procs {
        if {[namespace which -command $name] ne "" || [string match ::tcl::clock::* $name] || [IsOwn $name]} return
    }
    Unwatch ::proc
}

# The file may have failed before its end.
proc ::tclrun::commands::NoteDefined {procs traces} {
    variable procCache
    Rewatch $traces
    foreach {name formals place} $procs {
        if {[namespace which -command $name] eq ""} break
        set body [::tcl::info::body $name]
        set procCache($name) [list $body [list proc [lrange $formals 0 end] $body $place]]
        code::AwaitCall $name $body $place
    }
}

# A proc that a package defines is a library's, unless the package is the user's own or a stop may lie in the proc.
proc ::tclrun::commands::IsLibraryProc {name body} {
    if {[string match ::tcl::clock::* $name] || [string match ::tclrun::* $name]} {return 1}
    if {!$::tclrun::foreign || $::tclrun::code::ownPackage ne ""} {return 0}
    # Tcl 9's loop over the lines of a file is a proc of its library, and stops lie in its body as in any loop's.
    if {$name eq "::foreachLine" || [namespace tail $name] in $::tclrun::code::breakProcs} {return 0}
    expr {![code::MentionsStop $body] || ![regexp {yield|(?:^|[\[\{;\n])\s*(?:pause|checkpoint|bp)\M} $body]}
}

proc ::tclrun::commands::ProcCount {} {
    variable procCache
    array size procCache
}

# A proc's description changes at its first call. One from an init file must not seem changed by the script for that.
proc ::tclrun::commands::SettleProcs {} {
    variable procCache
    foreach name [array names procCache] {
        code::StopWaiting $name
        CommandChanged $name
    }
}
