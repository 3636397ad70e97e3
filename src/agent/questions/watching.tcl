# Notices the script's prompts and its reads of standard input. Tracing these commands slows heavy reading and writing
# severalfold, so the traces come off after some calls, and go on again where a question may be near.

namespace eval ::tclrun::questions {
    variable isWatching 0
    variable watchesChan 0
    variable isTerminal 0
    variable TRACES {::puts enter BeforePuts ::gets enter BeforeRead ::read enter BeforeRead}
    variable isTracing 0
    variable callsLeft 0
    variable CALLS_AFTER_PAUSE 200
    variable CALLS_AT_LOOK 20
    # The channel and text of the last line that the script has printed, since it last read.
    variable prompt {}
    # Whether this process has printed that line.
    variable isPromptShown 0
    checkpoint::AddPart question ::tclrun::questions::Question ::tclrun::questions::RestoreQuestion
}

proc ::tclrun::questions::Question {} {
    variable prompt
    variable wasStopped
    list [if {$prompt ne ""} {variables::MaskedValues $prompt}] $wasStopped
}

proc ::tclrun::questions::RestoreQuestion {question} {
    variable prompt
    variable wasStopped
    lassign $question prompt wasStopped
}

proc ::tclrun::questions::WatchQuestions {usesChan} {
    variable isWatching
    variable watchesChan
    variable isTerminal
    # A file or /dev/null never keeps the script waiting.
    if {"stdin" ni [ScriptChannels] || [chan tell stdin] >= 0} return
    if {$usesChan && !$watchesChan} {
        # Each change of a trace on these has Tcl compile all code again, so they stay on.
        set watchesChan 1
        Watch ::tcl::chan::puts enter questions::BeforePuts
        foreach name {gets read} {Watch ::tcl::chan::$name enter questions::BeforeRead}
    }
    if {$isWatching} return
    set isWatching 1
    set isTerminal [dict exists [chan configure stdin] -mode]
    if {$isTerminal} WatchModes
    foreach name {::flush ::close} {Watch $name enter questions::AtPause}
    Subscribe looked ::tclrun::questions::AtLook
    Subscribe atSafePoint ::tclrun::questions::NoticeEndOfInput
    Subscribe expectLoaded ::tclrun::questions::WatchExpect
    WatchExpect
    AtPause
}

proc ::tclrun::questions::AtPause {args} {Allow $::tclrun::questions::CALLS_AFTER_PAUSE}

proc ::tclrun::questions::AtLook {} {
    NoticeEndOfInput
    Allow $::tclrun::questions::CALLS_AT_LOOK
}

proc ::tclrun::questions::Allow {calls} {
    variable callsLeft
    set callsLeft [expr {max($callsLeft, $calls)}]
    SwitchTraces add
}

# Returns whether the traces stay on.
proc ::tclrun::questions::SpendCall {} {
    variable callsLeft
    if {[incr callsLeft -1] > 0} {return 1}
    variable prompt {}
    inputs::NoticePrompt {}
    SwitchTraces remove
    return 0
}

proc ::tclrun::questions::SwitchTraces {how} {
    variable TRACES
    variable isTracing
    if {$isTracing == ($how eq "add")} return
    set isTracing [expr {$how eq "add"}]
    foreach {original operation callback} $TRACES {
        if {![info exists ::tclrun::places($original)] || [Which $::tclrun::places($original)] eq ""} continue
        trace $how execution $::tclrun::places($original) $operation ::tclrun::questions::$callback
    }
}

proc ::tclrun::questions::BeforePuts {command operation} {
    if {[ByAgent] || ![SpendCall]} return
    set words [lrange $command 1 end-1]
    set ending [expr {[lindex $words 0] eq "-nonewline" ? "" : "\n"}]
    set channel [lindex [linsert $words end stdout] [expr {$ending eq ""}]]
    if {$channel in {stdout stderr}} {NotePrinted $channel [string range [lindex $command end] end-999 end]$ending}
}

proc ::tclrun::questions::NotePrinted {channel text} {
    variable prompt
    variable isPromptShown 1
    set text [lindex $prompt 1]$text
    set start [expr {max([string last \n $text end-1] + 1, [string length $text] - 1000)}]
    set prompt [list $channel [string range $text $start end]]
    inputs::NoticePrompt [lindex $prompt 1]
}

proc ::tclrun::questions::BeforeRead {command operation} {
    if {[ByAgent] || "stdin" ni [lrange $command 1 2]} {return [SpendCall]}
    if {![Quietly questions::MayWait]} {
        variable prompt {}
        if {!$::tclrun::isAside} NoteReading
        # This read may come to the end of the input, which tclrun must hear of before the script acts on it.
        safepoint::PollSoon
        return [SpendCall]
    }
    AwaitAnswer
    AtPause
}
