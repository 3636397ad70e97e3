# One call of `tclrun` that runs a script: from waking the agent to the result for the prompt.

namespace eval ::tclrun::console {
    variable isAwake 0
    # What one process of tclrun leaves for the next. Only they can read it.
    variable memory {}
    # The run that the present call is for, and for each unfinished run the state that it was left in.
    variable run {}
    variable leftStates {}
    # The newest run that has begun, in this call or an earlier one.
    variable lastRun {}
    # The state that the newest call ended in, which says where each body stands in its file.
    variable lastParts {}
    Configure isConsole 1 live::revise ::tclrun::console::WithKnownPlaces
}

# Returns a dict of the `result`, and for an error of its `errorcode`.
proc ::tclrun::console::Serve {line folder} {
    variable memory
    variable run {}
    set folder [FromSystem $folder]
    KeepOwnCommands
    set outerScript [info script]
    set wasInteractive [if {[info exists ::tcl_interactive]} {list $::tcl_interactive}]
    if {$wasInteractive ne ""} {set ::tcl_interactive 0}
    # `tclrun` may be called from one of the tool's procs, and the script's calls must count all the same.
    set toolDepth $::tclrun::host::toolDepth
    Configure host::toolDepth 0
    Attach $line $folder ::tclrun::console::Leave
    set failed [catch {live::Landing ::tclrun::console::Converse} problem options]
    catch {Tell leftScript}
    # This waits for the process, which writes the outcome as it ends.
    Disconnect ::tclrun::console::AnswerAsleep
    Quietly console::Sleep
    Configure host::toolDepth $toolDepth host::call {}
    info script $outerScript
    if {$wasInteractive ne ""} {set ::tcl_interactive [lindex $wasInteractive 0]}
    set outcome [Quietly console::TakeOutcome $folder]
    if {[dict exists $outcome memory]} {set memory [dict get $outcome memory]}
    if {[dict get $outcome result] eq "finished"} {dict unset ::tclrun::console::leftStates $run}
    if {!$failed} {return $outcome}
    dict create errorcode {TCLRUN FAULT} trace [dict get $options -errorinfo] \
        result "This is a fault in tclrun; saved checkpoints are safe. Please report it: $problem"
}

proc ::tclrun::console::Converse {} {
    set extensions [Ask planning [info nameofexecutable] $::tclrun::console::memory]
    # tclrun has refused the call.
    if {![IsConnected]} return
    Wake
    Quietly uplevel #0 $extensions
    {*}[main::Ready]
}

# Stands in for the end of the process. The code is 0 if tclrun has asked for it, and not if tclrun is gone.
proc ::tclrun::console::Leave {code} {
    variable run
    variable leftStates
    if {$code != 0} {Disconnect ::tclrun::console::AnswerAsleep}
    if {!$::tclrun::console::isAwake} return
    live::Hold [expr {$code == 0 && $::tclrun::stack::failing eq ""}]
    set parts $::tclrun::live::held
    if {$run ne ""} {dict set leftStates $run $parts}
    # A call that was refused may have given places to only some of the bodies.
    set parts [dict set parts commands [Quietly code::WithPlaces [dict get $parts commands]]]
    variable lastParts [Quietly console::WithKnownPlaces $parts]
    live::Unwind
}

proc ::tclrun::console::TakeOutcome {folder} {
    set outcome [dict create errorcode {TCLRUN GONE} result "tclrun's process has ended, so the script was left where\
        it was. The state is live, and `tclrun resume` goes on from the newest checkpoint."]
    if {![catch {open $folder/outcome} channel]} {
        chan configure $channel -translation binary
        set outcome [FromBytes [chan read $channel]]
        chan close $channel
    }
    catch {file delete -force $folder}
    return $outcome
}

# The tool's commands are noted at the prompt too, and a coroutine of the script's may be called there.
proc ::tclrun::console::AnswerAsleep {verb args} {
    switch -- $verb {
        digest {return [StampOf [FromSystem [lindex $args 0]]]}
        isMentioned - isInScript - mayStop {return 0}
    }
    return
}

# Without tclrun, a file is known again by its size and its time.
proc ::tclrun::console::StampOf {path} {
    if {![catch {file stat $path status}]} {return "stamp $status(size) $status(mtime)"}
}

proc ::tclrun::console::Remember {text} {variable memory $text}

proc ::tclrun::console::TakeUpRun {key} {
    variable leftStates
    variable lastRun
    Configure live::held [dict get $leftStates $key]
    # Another script has run in between, with arguments of its own.
    if {$key ne $lastRun} {
        Quietly variables::RestoreVariables 0 [Only [dict get $leftStates $key variables] ::argv0 ::argv ::argc]
    }
}

proc ::tclrun::console::BeginRun {key} {
    variable run $key
    variable lastRun $key
}

# A checkpoint leaves out what the host had at first, but in a console some of that was typed. So the plain global
# variables are saved like the script's, and `withProcs` the global procs too. `rest` names all else, which in
# tclsh is there only if it has further namespaces or open files.
proc ::tclrun::console::ThinBaseline {withProcs rest} {
    set baseline $::tclrun::checkpoint::baseline
    foreach name [dict keys [dict get $baseline variables]] {
        if {[regexp {^::(?!tcl_|tk_|auto_|unknown_)[^:]+$} $name] && [trace info variable $name] eq ""} {
            dict unset baseline variables $name
        }
    }
    dict for {name description} [if {$withProcs} {dict get $baseline commands}] {
        if {[lindex $description 0] eq "proc" && [regexp {^::(?!tcl|tk|auto_|pkg_|unknown$|history$)[^:]+$} $name]} {
            dict unset baseline commands $name
        }
    }
    Configure checkpoint::baseline $baseline
    if {!$withProcs} {return [host::SetUnkept $rest 1]}
    set namespaces [lsearch -all -inline -not -regexp [namespace children ::] {^::(?:tcl|tclrun|oo|zlib|pkg|msgcat)$}]
    if {[llength $namespaces] > 0 || [llength [ScriptChannels]] > 3} {
        checkpoint::AddPart console [list ::apply {{rest} {Lose $rest; return} ::tclrun} $rest] ::list
    }
}
