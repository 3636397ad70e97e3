# Follows the calls of code that is not rewritten: the host's commands, those of libraries, and the procs of packages.

::tclrun::Module calls {
    uses {code checkpoint}
    public {FollowTools}
    settings {unfollowedCore}
}

namespace eval ::tclrun::calls {
    # Pairs of commands. The first gets a call's name and words; the second its name, code and result.
    variable toolFollowers {}
    variable commandsBeforeLoad {}
    variable UNFOLLOWED {^::(?:tcl::|oo::|msgcat::|pkg::|tclrun::|auto_|tcl[A-Z_]|(?:unknown|history|clock)$)}
    # All of Tcl's own commands but those that wait. tclrun sets this.
    variable unfollowedCore {}
}

proc ::tclrun::calls::FollowTools {enter leave} {
    variable toolFollowers
    if {[llength [lappend toolFollowers $enter $leave]] > 2} return
    Watch ::tclrun::checkpoint::TakeBaseline enter calls::FollowHost
    Configure code::followsEveryProc 1
    foreach command {::tclrun::code::AwaitCall ::tclrun::code::Define} {Watch $command leave calls::FollowDefined}
    Watch ::load enter calls::NoteCommands
    Watch ::load leave calls::FollowLoaded
}

proc ::tclrun::calls::Follow {name} {
    variable UNFOLLOWED
    if {[regexp $UNFOLLOWED $name]} return
    if {[lsearch -index 1 -glob [trace info execution $name] {::tclrun::calls::ToolCalled *}] >= 0} return
    trace add execution $name enter [list ::tclrun::calls::ToolCalled $name]
    trace add execution $name leave [list ::tclrun::calls::ToolReturned $name]
}

proc ::tclrun::calls::FollowHost {args} {
    variable unfollowedCore
    foreach name [info commands ::*] {
        if {[string range $name 2 end] ni $unfollowedCore && $name ni $::tclrun::shortNames
            && ![code::IsScriptProc $name]} {
            Follow $name
        }
    }
}

proc ::tclrun::calls::FollowDefined {command args} {
    set name [lindex $command 1]
    # A proc that replaces itself loses its traces, and would never be seen to return.
    ToolReturned $name {} 0 {} leave
    if {[info procs $name] ne "" && ![code::IsScriptProc $name]} {Follow $name}
}

proc ::tclrun::calls::CommandSet {} {
    set commands {}
    foreach namespace [ScriptNamespaces] {
        foreach name [info commands [string trimright $namespace :]::*] {dict set commands $name {}}
    }
    return $commands
}

proc ::tclrun::calls::NoteCommands {args} {variable commandsBeforeLoad [CommandSet]}

proc ::tclrun::calls::FollowLoaded {args} {
    variable commandsBeforeLoad
    foreach name [dict keys [CommandSet]] {
        if {![dict exists $commandsBeforeLoad $name] && [info procs $name] eq "" && ![code::IsObject $name]
            && ![code::IsObjectsOwn $name]} {
            Follow $name
        }
    }
}

proc ::tclrun::calls::ToolCalled {name command operation} {
    variable toolFollowers
    if {$::tclrun::foreign || $::tclrun::rebuilding || [ByAgent]} return
    foreach {enter leave} $toolFollowers {$enter $name $command}
}

proc ::tclrun::calls::ToolReturned {name command code result operation} {
    variable toolFollowers
    if {$::tclrun::foreign || $::tclrun::busy} return
    foreach {enter leave} $toolFollowers {$leave $name $code $result}
}
