# Keeps the modes that the script has given its terminal, such as no echo for a password. A stop may come anywhere
# between the `stty` and the question.

namespace eval ::tclrun::questions {
    # Modes as `stty` takes them: all that the terminal had at first, and those that the script has set since.
    variable firstModes {}
    variable changedModes {}
    # Whether the terminal does not have the script's modes at present.
    variable areModesOff 0
    checkpoint::AddPart terminal {::set ::tclrun::questions::changedModes} ::tclrun::questions::RestoreModes
}

proc ::tclrun::questions::WatchModes {} {
    variable firstModes
    if {$firstModes eq ""} {set firstModes [PresentModes]}
    Watch ::exec leave questions::AfterModeCommand
    if {![package vsatisfies [info tclversion] 8.7-]} return
    foreach command {::fconfigure ::tcl::chan::configure} {Watch $command leave questions::AfterModeCommand}
}

proc ::tclrun::questions::AfterModeCommand {command args} {
    if {[regexp {stty|-inputmode} $command] && ![ByAgent]} {Quietly questions::NoteModes}
}

# The line settings that a flag of `stty` switches, and the two numbers that raw input depends on.
proc ::tclrun::questions::PresentModes {} {
    if {[catch {exec stty -a <@stdin} report]} return
    set modes [regexp -all -inline {\S+} [regsub -all -line {^.*;.*$} $report {}]]
    foreach {- name number} [regexp -all -inline {\m(min|time) = (\d+)} $report] {lappend modes [list $name $number]}
    return $modes
}

proc ::tclrun::questions::Without {modes others} {
    set left {}
    foreach mode $modes {
        if {$mode ni $others} {lappend left $mode}
    }
    return $left
}

proc ::tclrun::questions::SetModes {modes} {
    if {$modes ne ""} {catch {exec stty {*}[concat {*}$modes] <@stdin}}
}

proc ::tclrun::questions::NoteModes {} {
    variable changedModes [Without [PresentModes] $::tclrun::questions::firstModes]
}

# A stop at a question for a password must not leave the shell without its echo.
proc ::tclrun::questions::SuspendModes {} {
    variable firstModes
    if {!$::tclrun::questions::isTerminal} return
    NoteModes
    SetModes [Without $firstModes [PresentModes]]
    variable areModesOff 1
}

proc ::tclrun::questions::ResumeModes {} {
    variable areModesOff
    if {$areModesOff} {SetModes $::tclrun::questions::changedModes}
    set areModesOff 0
}

proc ::tclrun::questions::RestoreModes {modes} {
    variable firstModes
    variable changedModes $modes
    if {$modes eq "" || "stdin" ni [ScriptChannels] || ![dict exists [chan configure stdin] -mode]} return
    if {$firstModes eq ""} {set firstModes [PresentModes]}
    SetModes $modes
    inputs::NoticeEcho [linsert $modes 0 stty]
}
