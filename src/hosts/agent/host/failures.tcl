# A command of the tool that fails may have done part of its work. A resume that tries it again, or skips it, must start
# from the state before it. The journal can simply be cut there. What the tool itself saves cannot.

namespace eval ::tclrun::host {
    # How many calls have had an effect that only the profile's `save` can hold.
    variable savedCalls 0
    # If the newest call failed: its `message`, the number of the newest `error` then, and the mark from `before` it.
    variable lastFailure {}
    # The marks from before the running commands of the kind `skip`.
    variable skippedMarks {}
    Subscribe stateKept {set ::tclrun::host::lastFailure {}}
}

proc ::tclrun::host::Mark {} {
    Settle
    dict create length [llength $::tclrun::host::journal] unkept $::tclrun::host::unkept \
        savedCalls $::tclrun::host::savedCalls
}

proc ::tclrun::host::NoteFailure {message before} {
    EndQuickCalls
    variable lastFailure [dict create message $message error $::tclrun::failure::errorCount before $before]
}

# The calls inside such a command are noted one by one, but it is tried again as a whole.
proc ::tclrun::host::BeforeSkipped {command operation} {
    set isCounted [expr {$::tclrun::host::toolDepth == 0 && [IsJournaling]}]
    lappend ::tclrun::host::skippedMarks [if {$isCounted} {Quietly host::Mark}]
}

proc ::tclrun::host::AfterSkipped {command code result operation} {
    variable skippedMarks
    set before [lindex $skippedMarks end]
    set skippedMarks [lrange $skippedMarks 0 end-1]
    if {$code == 1 && $before ne ""} {Quietly host::NoteFailure $result $before}
}

# Whether the error that is now reaching the script is that of the newest call, and not a later one. Tcl counts the
# error of a command written in C only after the command has ended.
proc ::tclrun::host::IsFromLastCall {message} {
    variable lastFailure
    if {$lastFailure eq "" || $::tclrun::failure::errorCount > [dict get $lastFailure error] + 1} {return 0}
    set start [string range [dict get $lastFailure message] 0 59]
    string equal -length [string length $start] $message $start
}

proc ::tclrun::host::IsHalfDone {message} {
    variable lastFailure
    expr {[IsFromLastCall $message] && [dict get $lastFailure before savedCalls] != $::tclrun::host::savedCalls}
}

# Returns the entries and what is named, for the snapshot that is being taken.
proc ::tclrun::host::WithoutFailedCall {entries named} {
    variable lastFailure
    if {!$::tclrun::isRetrying || ![IsFromLastCall [dict get $::tclrun::stack::failing message]]} {
        return [list $entries $named]
    }
    list [lrange $entries 0 [dict get $lastFailure before length]-1] [dict get $lastFailure before unkept]
}
