# Carries out a host profile: saves the tool's state with each checkpoint, and puts it back before the script's.

namespace eval ::tclrun::host {
    variable profile {}
    # What the script has done to the tool that no checkpoint holds.
    variable unkept {}
    # The same for what only the profile's `save` holds, which writes nothing before there is a design.
    variable leftToSave {}
    variable hasSavedTool 0
    # The inputs that had changed by the time of the newest save.
    variable alteredInputs {}
    # Set by a tool's module if a resume is to replay all calls, even where the tool has saved its state.
    variable prefersReplay 0
    # What the command under `Silently` has printed, and how it ended.
    variable toolOutput {}
    variable silentOutcome {}
}

proc ::tclrun::host::Setting {key} {
    variable profile
    if {[dict exists $profile $key]} {dict get $profile $key}
}

# Runs one of the profile's scripts, with variables of its own that `args` gives as names and values.
proc ::tclrun::host::RunSetting {key args} {
    apply [list [dict keys $args] [join [Setting $key] \n] ::] {*}[dict values $args]
}

# The first of these commands that the host has.
proc ::tclrun::host::FirstCommand {names} {
    foreach name $names {
        if {[namespace which -command ::$name] ne ""} {return $name}
    }
}

proc ::tclrun::host::ConfigureHost {settings} {
    variable profile $settings
    set handlePattern [lindex [Setting handles] 0]
    regexp -- $handlePattern {}
    Configure commands::handlePattern $handlePattern driver::sourceOptions [Setting source-options]
    if {[Setting save] ne ""} {
        Configure checkpoint::saveTool {::tclrun::Quietly ::tclrun::host::SaveTool}
        Configure safepoint::isHalfDone ::tclrun::host::IsHalfDone
    }
    Configure checkpoint::restoreTool {::tclrun::Quietly ::tclrun::host::RestoreTool}
    Configure checkpoint::lostByTool ::tclrun::host::LostByHost
    Subscribe scriptEnded {::tclrun::host::RunSetting finish}
    Quietly host::NoteToolCommands
    if {[dict size $settings] == 0 && [llength $::tclrun::host::toolCommands] > 0} {
        SetUnkept "any state of the host's own commands, for want of a profile" 1
    }
    Quietly host::RunSetting setup
    # The parts of a tool's own module come first, as they may still add to the journal.
    checkpoint::AddPart host ::tclrun::host::ToolState list
    Quietly host::WatchTool
}

proc ::tclrun::host::LostByHost {parts} {
    variable hasSavedTool
    set lost [if {$::tclrun::commands::handlePattern ne ""} {LostHandles $parts}]
    lappend lost {*}[dict get $parts host unkept]
    foreach path [ChangedAmong [InputsOf [dict get $parts host journal] [ReplayedKinds $hasSavedTool]]] {
        lappend lost "the file $path as the tool read it, which a resume needs"
    }
    return $lost
}

proc ::tclrun::host::ReplayedKinds {isSaved} {
    expr {$isSaved ? "replay replay-after" : "replay replay-after replay-unsaved"}
}

# Names something that the script has done to the tool and that no checkpoint holds, or takes that back.
proc ::tclrun::host::SetUnkept {what isUnkept} {
    variable unkept
    if {$isUnkept} {dict set unkept $what {}} else {dict unset unkept $what}
    return
}

# The host's part of a snapshot.
proc ::tclrun::host::ToolState {} {
    variable descriptions
    variable unkept
    variable leftToSave
    variable hasSavedTool
    variable alteredInputs
    WakeResting
    BreakQuickCalls
    lassign [WithoutFailedCall [Journal] $unkept] entries named
    if {!$hasSavedTool} {set named [dict merge $named $leftToSave]}
    dict create journal $entries descriptions $descriptions altered $alteredInputs unkept [dict keys $named]
}

proc ::tclrun::host::SaveTool {folder} {
    EndQuickCalls
    variable alteredInputs [ChangedAmong [dict create {*}[InputsOf [Journal]]]]
    file mkdir $folder/.host
    Silently "the tool could not save its state" [list ::tclrun::host::RunSetting save dir $folder/.host]
    variable hasSavedTool [expr {[glob -nocomplain -directory $folder/.host *] ne ""}]
}

# Returns the parts with their handles made anew.
proc ::tclrun::host::RestoreTool {parts} {
    if {![dict exists $parts host]} {return $parts}
    EndQuickCalls
    set folder [FromSystem $::tclrun::checkpoint::restoreFolder]/.host
    set entries [dict get $parts host journal]
    set isSaved [expr {[file isdirectory $folder] && !$::tclrun::host::prefersReplay}]
    set first [expr {$isSaved ? "replay" : [ReplayedKinds 0]}]
    CheckInputs $entries [ReplayedKinds $isSaved] [dict get [dict merge {altered {}} [dict get $parts host]] altered]
    process::RestoreSurroundings [dict get $parts process]
    set entries [Replay $entries $first]
    if {$isSaved} {
        if {[Setting restore] eq ""} {
            return -code error "it holds a tool's state, and this host's profile has no way to restore that"
        }
        Silently "the tool could not restore its state" [list ::tclrun::host::RunSetting restore dir $folder]
        set entries [Replay $entries replay-after]
        Silently "the tool could not restore its state" [list ::tclrun::host::RunSetting restore-last dir $folder]
    }
    variable journal $entries
    WithFreshHandles $parts
}

# Keeps what a command prints from the user, unless it fails.
proc ::tclrun::host::Silently {failure command} {
    variable toolOutput {}
    variable silentOutcome {1 "the profile's quietly did not run its script"}
    process::FlushAll
    set script [list ::tclrun::host::NoteOutcome $command]
    if {[Setting quietly] ne ""} {
        set toolOutput [RunSetting quietly script $script]
    } elseif {$::tclrun::isTcl85} {
        # Tcl 8.5 cannot put a transform on a channel, so only what goes through `puts` is held back.
        rename ::puts ::tclrun::spare::puts
        interp alias {} ::tclrun::spare::heldPuts {} ::tclrun::host::HeldPuts
        rename ::tclrun::spare::heldPuts ::puts
        {*}$script
        rename ::puts {}
        rename ::tclrun::spare::puts ::puts
    } else {
        set held {}
        foreach channel {stdout stderr} {
            if {![catch {chan push $channel ::tclrun::host::Swallow}]} {lappend held $channel}
        }
        {*}$script
        foreach channel $held {
            chan flush $channel
            chan pop $channel
        }
    }
    lassign $silentOutcome code result
    if {$code != 1} {return $result}
    set output [join [lrange [split [string trim $toolOutput] \n] end-19 end] \n]
    if {$output ne ""} {set output ". It printed:\n$output"}
    return -code error "$failure: [string trimright $result .]$output"
}

proc ::tclrun::host::NoteOutcome {command} {
    variable silentOutcome [list [catch $command result] $result]
    return
}

proc ::tclrun::host::HeldPuts {args} {
    set hasNewline [expr {[llength $args] == 1 || [lindex $args 0] ne "-nonewline"}]
    if {[lrange $args [expr {!$hasNewline}] end-1] ni {{} stdout stderr}} {return [::tclrun::spare::puts {*}$args]}
    append ::tclrun::host::toolOutput [lindex $args end] [expr {$hasNewline ? "\n" : ""}]
    return
}

proc ::tclrun::host::Swallow {method channel args} {
    if {$method eq "initialize"} {return {initialize finalize write}}
    if {$method eq "write"} {append ::tclrun::host::toolOutput [encoding convertfrom [lindex $args 0]]}
    return
}
