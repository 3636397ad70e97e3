# Follows the script's calls of the tool's commands, and does with each what its kind asks for. Scripts make such calls
# by the hundred thousand, so the usual ones are only put on a list here. `Settle` looks at them later, all at once.

namespace eval ::tclrun::host {
    # Only the outermost of the tool's commands counts, because it calls the others again by itself in a replay.
    variable toolDepth 0
    # What was found out about the outermost call before it ran: its kind and its entry. It is `quick` if
    # there was nothing to find out, and empty if the call does not count.
    variable call {}
    # The tool's own procs, which tell a call from inside a query: their bodies by full name, and the names that they
    # may be called by.
    variable toolBodies
    variable toolProcNames
    array set toolBodies {}
    array set toolProcNames {}
    # The traces on each command, as a list of operations and callbacks.
    variable toolTraces
    array set toolTraces {}
    # How often the tool has called each of its internal commands, and those whose traces are off for that reason.
    variable innerCalls
    array set innerCalls {}
    variable resting {}
    variable CALLS_BEFORE_REST 20
    Subscribe unwound {set ::tclrun::host::toolDepth 0}
}

proc ::tclrun::host::WatchTool {} {
    variable kinds
    variable toolTraces
    SortToolCommands
    foreach key {reads fails-with-0 frees} {dict set matching $key [Matching $key]}
    dict for {name kind} $kinds {
        set toolTraces($name) [PlanWatching $name $kind $matching]
        SwitchTraces add $name
        if {$kind ne "skip"} {NoteToolProc $name}
    }
    foreach name [Setting variables] {trace add variable ::$name write [list ::tclrun::host::ToolVariableSet ::$name]}
    Watch ::cd enter host::BeforeChangingFolder
    Subscribe sourcing ::tclrun::host::WakeResting
}

# Returns the traces that a command needs. `matching` has the commands that some of the profile's keys match.
proc ::tclrun::host::PlanWatching {name kind matching} {
    set isChecked [dict exists $matching fails-with-0 $name]
    set isSimple [expr {!$isChecked && ![info exists ::tclrun::host::argumentKinds($name)]}]
    if {$kind eq "skip" && ![info exists ::tclrun::host::argumentKinds($name)]} {
        return {enter ::tclrun::host::BeforeSkipped leave ::tclrun::host::AfterSkipped}
    }
    if {$isSimple && $kind eq "lookups"} return
    if {$isSimple && $kind eq "reports"} {
        return [if {![IsInternal $name]} {list leave [list ::tclrun::host::AfterReport $name]}]
    }
    if {$isSimple && $kind eq "queries"} {
        if {[Setting describe] eq "" || [Inline $name $kind]} return
        return [list leave ::tclrun::host::[expr {[IsInternal $name] ? [list AfterInternalQuery $name] : "AfterQuery"}]]
    }
    set isReader [dict exists $matching reads $name]
    set freesAll [expr {[Setting frees] eq "" && $::tclrun::commands::handlePattern ne ""}]
    set frees [expr {$freesAll || $kind in {unknown loses} || [dict exists $matching frees $name]}]
    set isQuick [expr {$isSimple && !$isReader && !$frees && [string match replay* $kind]}]
    if {$isQuick && [Inline $name $kind]} return
    list enter [list ::tclrun::host::BeforeTool [expr {$isQuick ? "quick" : [list $name $isReader $frees]}]] \
        leave [list ::tclrun::host::AfterTool $name $kind $isChecked]
}

proc ::tclrun::host::NoteToolProc {name} {
    variable toolBodies
    variable toolProcNames
    if {[catch {::tcl::info::body $name} body]} return
    set toolBodies($name) $body
    foreach form [list $name [string trimleft $name :] [namespace tail $name] ::[namespace tail $name]] {
        set toolProcNames($form) 1
    }
}

# A command without a global name is meant for the tool's own procs, although a script may call it.
proc ::tclrun::host::IsInternal {name} {string match *::* $::tclrun::host::shortName($name)}

proc ::tclrun::host::SwitchTraces {action name} {
    variable toolTraces
    foreach each [expr {$::tclrun::isTcl85 ? $::tclrun::host::allNames($name) : [list $name]}] {
        if {[namespace which -command $each] eq ""} continue
        foreach {operation callback} $toolTraces($name) {trace $action execution $each $operation $callback}
    }
}

# The init file runs in every process, so what it does needs no note.
proc ::tclrun::host::IsJournaling {} {
    expr {!$::tclrun::busy && [dict size $::tclrun::checkpoint::baseline] > 0}
}

# For a trace's callback: whether one of the tool's procs made the call. Queries are not traced on entry, so
# `toolDepth` does not tell. The script may have a proc of the same name, or may have replaced the tool's.
proc ::tclrun::host::IsCalledByTool {} {
    variable toolBodies
    set name [Qualified [uplevel 2 ::tclrun::Here] [namespace tail [lindex [info level -2] 0]]]
    if {![info exists toolBodies($name)] || [info procs $name] eq ""} {return 0}
    expr {[::tcl::info::body $name] eq $toolBodies($name)}
}

proc ::tclrun::host::BeforeTool {facts command operation} {
    if {[incr ::tclrun::host::toolDepth] > 1} return
    variable call $facts
    if {$::tclrun::busy || [dict size $::tclrun::checkpoint::baseline] == 0 || ([info level] > 1
        && [info exists ::tclrun::host::toolProcNames([lindex [info level -1] 0])] && [IsCalledByTool])} {
        set call {}
    } elseif {$facts ne "quick"} {
        set call [Quietly host::PrepareCall {*}$facts $command]
    }
}

# Handles and files must be looked at before the command runs, as it may free the ones and overwrite the others.
proc ::tclrun::host::PrepareCall {name isReader frees command} {
    variable shortName
    set kind [KindOfCall $name $command]
    if {$kind in {queries lookups reports skip}} {return [list $kind]}
    if {$frees} Settle
    set words [WithoutRedirection [lreplace $command 0 0 $shortName($name)]]
    set entry {}
    if {[string match replay* $kind]} {
        set entry [NewEntry $kind $words $isReader]
    } elseif {$isReader} {
        set entry [WithInputs {kind read inputs {}} [FilesOfCall $words]]
    }
    if {$frees} ForgetDescribed
    list $kind $entry
}

proc ::tclrun::host::AfterTool {name kind isChecked command code result operation} {
    variable call
    if {[incr ::tclrun::host::toolDepth -1] > 0 || $call eq ""} {return [CountInnerCall $name]}
    if {$::tclrun::host::passedOn ne "" && [WasPassedOn $command]} return
    if {$call eq "quick" && $code == 0 && $result eq "" && $kind eq $::tclrun::host::quickKind} {
        lappend ::tclrun::host::quickCalls [lreplace $command 0 0 $::tclrun::host::shortName($name)]
        return
    }
    set isRefused [expr {$isChecked && $code == 0 && $result eq "0" && !$::tclrun::driver::continuesAfterErrors}]
    set message [expr {$isRefused ? "[string trim [lindex $command 0]] failed" : $result}]
    set action [Quietly host::FinishCall $name $command $code $result [expr {$isRefused || $code == 1}] $message]
    if {$action ne ""} {Announce acted $action}
    if {$isRefused} {failure::FailTraced $message}
}

# Notes a call that has ended. Returns the kind of action that it was, if any.
proc ::tclrun::host::FinishCall {name command code result hasFailed message} {
    variable call
    variable lastFailure {}
    variable shortName
    lassign [expr {$call eq "quick" ? [PrepareCall $name 0 0 $command] : $call}] kind entry
    if {$kind in {queries lookups reports skip}} {
        if {$code == 0 && $kind eq "queries"} {NoteResult $result}
        return [if {$kind eq "reports"} {list file}]
    }
    if {$call eq "quick"} Settle
    if {$call eq "quick"} {variable quickKind $kind quickStart [::tcl::clock::milliseconds]}
    if {$hasFailed} {NoteFailure $message [Mark]}
    if {$kind in {saved unknown loses}} {incr ::tclrun::host::savedCalls}
    set made [expr {$code == 0 ? [HandlesIn $result] : ""}]
    NoteHandles $made [expr {[string match replay* $kind] && $entry ne ""}]
    if {$entry ne ""} {Note [dict replace $entry failed [expr {$code == 1}] made $made]}
    if {$kind in {unknown loses}} {
        # Tk's main window has a name that would pass for a full stop.
        SetUnkept "the effect of [expr {$name eq "::." ? "`. [lindex $command 1]`" : $shortName($name)}]" 1
    }
    if {$kind eq "saved" && !$hasFailed} {dict set ::tclrun::host::leftToSave "the effect of $shortName($name)" {}}
    return tool
}

# A report leaves the tool as it was, but what it has printed or written must not be repeated. After one call
# there is no more to learn until the next snapshot.
proc ::tclrun::host::AfterReport {name command code result operation} {
    if {$::tclrun::host::toolDepth > 0 || $::tclrun::busy} return
    Announce acted file
    Rest $name
}

proc ::tclrun::host::AfterQuery {command code result operation} {
    if {!$::tclrun::host::toolDepth && !$::tclrun::busy} {set ::tclrun::host::queryResults($result) {}}
}

proc ::tclrun::host::AfterInternalQuery {name command code result operation} {
    if {$::tclrun::host::toolDepth > 0 || $::tclrun::busy || ([info level] > 1 && [IsCalledByTool])} {
        return [CountInnerCall $name]
    }
    NoteResult $result
}

# Traces on the commands that the tool's own procs are made of would slow those down several times. So an internal
# command that the tool keeps calling rests from its traces, unless its name stands somewhere in the script.
proc ::tclrun::host::CountInnerCall {name} {
    variable innerCalls
    variable CALLS_BEFORE_REST
    if {$::tclrun::isAside || [incr innerCalls($name)] != $CALLS_BEFORE_REST || ![IsInternal $name]} return
    if {[Ask isMentioned [namespace tail $name]]} return
    # Once woken, it goes back to rest at the tool's next call.
    incr innerCalls($name) -1
    Rest $name
}

proc ::tclrun::host::Rest {name} {
    SwitchTraces remove $name
    lappend ::tclrun::host::resting $name
}

# New code may be about to run, with other names in it.
proc ::tclrun::host::WakeResting {} {
    variable resting
    foreach name $resting {SwitchTraces add $name}
    set resting {}
}

proc ::tclrun::host::ToolVariableSet {name args} {
    variable toolDepth
    if {$toolDepth > 0 || ![IsJournaling] || [array exists $name]} return
    variable lastFailure {}
    Quietly host::Settle
    Note [Quietly host::NewEntry replay [list ::set $name [set $name]] 0]
}

proc ::tclrun::host::BeforeChangingFolder {command operation} {
    if {!$::tclrun::busy} {Quietly host::Settle}
}
