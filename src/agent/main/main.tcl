# Starts the agent and runs the main script.

namespace eval ::tclrun::main {
    # Set for a host that prints its errors on standard output.
    variable mixesStreams 0
    # The proc that runs the main script. Where the process may outlive the script's stack, another takes its place.
    variable runner ::tclrun::main::RunMain
}

proc ::tclrun::main::SetArguments {script arguments} {
    set ::argv0 [FromSystem $script]
    set ::argv {}
    foreach argument $arguments {lappend ::argv [FromSystem $argument]}
    set ::argc [llength $::argv]
}

proc ::tclrun::main::SourceInit {path} {uplevel #0 [list ::tclrun::real::source [FromSystem $path]]}

proc ::tclrun::main::SetGlobal {name value} {uplevel #0 [list ::set [FromSystem $name] [FromSystem $value]]}

# Evaluates a script for tclrun at a level, by default the script's innermost. Returns its code, result and trace.
proc ::tclrun::main::Evaluate {script {level {}} {scriptName {}}} {
    if {$level eq ""} {set level [ScriptLevel]}
    set outerScript [info script]
    if {$scriptName ne ""} {info script [FromSystem $scriptName]}
    set code [catch {uplevel #$level $script} result options]
    info script $outerScript
    set trace {}
    if {$code == 1} {
        CutUplevel options
        set trace [code::OriginalTrace [dict get $options -errorinfo]]
    }
    Quietly process::FlushAll
    list $code $result $trace
}

# `start` says how: {run UNIT NAME INDEX}, or {rebuild UNIT PLAN}.
proc ::tclrun::main::RunMain {start} {
    lassign $start how unit detail index
    Configure stack::mainUnit $unit stack::baseDepth [::tcl::info::frame] startTime [::tcl::clock::milliseconds]
    Configure isTalking 0
    stack::ClearDrivers {}
    if {$how eq "rebuild"} {
        lassign [driver::Rebuild [checkpoint::PlanWithValues $detail]] result options
    } else {
        lassign [driver::RunFile 0 $unit [FromSystem $detail] [list [expr {$index - 1}] r {}]] result options
    }
    safepoint::RunWaitingHandlers
    if {[dict get $options -code] != 1} {
        Quietly process::FlushAll
        return [Ask finished]
    }
    set trace [dict get $options -errorinfo]
    Quietly process::FlushAll
    if {$::tclrun::main::mixesStreams} {Warn $trace} else {catch {chan puts stderr $trace}}
    Ask failed $result $trace [failure::FailureFrames $trace] $::tclrun::failure::errorCount
    catch {uplevel #0 {exit 1}}
    Quit 1
}

# The launcher's last word. It can use no other command, as the script may have replaced any.
proc ::tclrun::main::Finish {} {Announce scriptEnded}

proc ::tclrun::main::Start {folder} {
    Connect $folder
    Install
    {*}[Ready]
}

# Puts the agent's stand-ins and traces on Tcl's commands.
proc ::tclrun::main::Install {} {
    Quietly SupplySubcommands
    script::Disguise
    driver::WatchWaiting
    DefineShortNames
    commands::AddNatives {}
    commands::WatchCommands
    code::AwaitUnknown
    process::WatchProcess
    inputs::WatchInputs
    safepoint::WatchActions
    failure::WatchErrors
}

# Lets tclrun set the host up, and returns the command that runs the main script.
proc ::tclrun::main::Ready {} {
    variable runner
    Configure stack::baseDepth [::tcl::info::frame] startTime [::tcl::clock::milliseconds]
    list $runner [Ask ready [pid] [info patchlevel] [SourceEncoding] [llength [info commands ::coroutine]]]
}
