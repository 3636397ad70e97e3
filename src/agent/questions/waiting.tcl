# Nothing can interrupt a read, as the host ignores signals. So the agent waits first, until there is something to read.

namespace eval ::tclrun::questions {
    variable LOOK_INTERVAL 100
    variable isReadable 0
    # Whether tclrun has been told that the script is reading standard input, and not yet of its end.
    variable isReading 0
    # Set in a checkpoint that was saved at a question.
    variable wasStopped 0
}

# Waiting runs the event loop, and the events of Tk and of `expect_background` cannot be held back meanwhile.
proc ::tclrun::questions::MayWait {} {
    expr {![catch {chan pending input stdin} buffered] && $buffered == 0 && [chan configure stdin -blocking]
        && [chan event stdin readable] eq "" && !$::tclrun::isAside && [package provide Tk] eq ""
        && ![info exists ::tclrun::process::openFiles(stdin)] && [info commands ::tclrun::real::vwait] ne ""
        && ([info commands ::expect_background] eq "" || [::expect_background -info -all] eq "")}
}

proc ::tclrun::questions::NoteReading {} {
    variable isReading
    NoticeEndOfInput
    if {!$isReading || $::tclrun::questions::isTerminal} {Tell inputBegins}
    set isReading 1
}

proc ::tclrun::questions::AwaitAnswer {} {
    variable wasStopped
    NoteReading
    Quietly questions::AskAgain
    while {![Quietly questions::AwaitInput]} {
        if {![WantsAttention] || ![Ask isStopping]} continue
        set wasStopped 1
        Quietly questions::SuspendModes
        safepoint::SetFailing {kind killed}
        Ask question 1
        safepoint::SetFailing {}
        variable isPromptShown 0
        Quietly questions::AskAgain
    }
    variable prompt {}
    safepoint::PollSoon
}

# Returns whether there is input, after a short wait at most.
proc ::tclrun::questions::AwaitInput {} {
    variable LOOK_INTERVAL
    set held [process::HoldEvents Inf]
    set timer [after $LOOK_INTERVAL {::set ::tclrun::questions::isReadable 0}]
    chan event stdin readable [list ::tclrun::questions::InputCame $timer]
    ::tclrun::real::vwait ::tclrun::questions::isReadable
    chan event stdin readable {}
    after cancel $timer
    process::ReleaseEvents $held
    return $::tclrun::questions::isReadable
}

proc ::tclrun::questions::InputCame {timer} {
    after cancel $timer
    variable isReadable 1
}

proc ::tclrun::questions::NoticeEndOfInput {} {
    variable isReading
    variable isTerminal
    if {!$isReading || ("stdin" in [ScriptChannels] && ![chan eof stdin])} return
    set isReading 0
    if {"stdin" in [ScriptChannels]} {Ask inputEnded $isTerminal}
}

# Shows a prompt that an earlier process printed. Without a terminal, a whole line is more likely output than a prompt.
proc ::tclrun::questions::AskAgain {} {
    variable prompt
    variable isPromptShown
    variable isTerminal
    variable wasStopped
    lassign $prompt channel text
    ResumeModes
    if {!$isPromptShown && $text ne "" && ($isTerminal || ($wasStopped && [string index $text end] ne "\n"))} {
        catch {chan puts -nonewline $channel $text; chan flush $channel}
    }
    lassign {1 0} isPromptShown wasStopped
}
