# What the profiles of OpenSTA and OpenROAD call.

namespace eval ::tclrun::sta {
    # The file that OpenSTA was started on, and the place that it had before a message was given the script's.
    variable staLauncher {}
    variable staPlace
    # The file that `log_begin` is writing.
    variable logFile {}
}

proc ::tclrun::sta::SetUpSta {} {
    foreach name [info commands ::sta::redirect_*] {Watch $name leave sta::AfterStaRedirect}
    foreach name {::sta::log_begin ::sta::log_end} {Watch $name leave sta::AfterLogCommand}
    trace add variable ::sta_continue_on_error write ::tclrun::sta::ContinueOnErrorSet
    checkpoint::AddPart sta ::tclrun::sta::StaState ::tclrun::sta::RestoreSta
    foreach name {::sta::source_ ::sta::include_file} {Watch $name enter sta::BeforeStaReadsTcl}
    # From 2.6.1 on, OpenSTA keeps Tcl's own `source` and needs none of this.
    if {[namespace which -command ::builtin_source] eq "" || [namespace which -command ::sta::source_] eq ""} return
    Configure driver::sourcesGlobally 1 main::mixesStreams 1
    variable staLauncher [if {[info exists ::sta::sdc_file]} {set ::sta::sdc_file}]
    Watch ::sta::source_ leave sta::AfterStaSource
    foreach name {::sta::sta_warn ::sta::sta_error} {Watch $name {enter leave} sta::TellStaThePlace}
    if {$::tclrun::isConsole} return
    # Its own `exit` drops the code.
    rename ::exit {}
    interp alias {} ::exit {} ::tclrun::sta::StaExit
    Watch ::exit enter safepoint::BeforeExit
}

proc ::tclrun::sta::StaExit {{code 0}} {Quit $code}

proc ::tclrun::sta::BeforeStaReadsTcl {command operation} {
    Ask toolReadsTcl [ToSystem [file normalize [lindex $command 1]]]
    Announce sourcing
}

proc ::tclrun::sta::AfterStaRedirect {command code args} {
    set name [lindex $command 0]
    set what "the redirection of reports to a [expr {[string match *_file_* $name] ? "file" : "variable"}]"
    if {[string match *_end $name]} {host::SetUnkept $what 0} elseif {$code == 0} {host::SetUnkept $what 1}
}

proc ::tclrun::sta::AfterLogCommand {command code args} {
    if {$code == 0} {variable logFile [if {[llength $command] > 1} {file normalize [lindex $command 1]}]}
}

# Older versions go on after errors by default. Under tclrun they do so only if the script asks for it.
proc ::tclrun::sta::ContinueOnErrorSet {args} {
    Configure driver::continuesAfterErrors [string is true -strict $::sta_continue_on_error]
}

proc ::tclrun::sta::StaState {} {
    variable logFile
    dict create log $logFile continues $::tclrun::driver::continuesAfterErrors
}

proc ::tclrun::sta::RestoreSta {state} {
    Configure driver::continuesAfterErrors [dict get $state continues]
    if {[dict get $state log] ne "" && ![Ask isCopy]} {ReopenLog [dict get $state log]}
}

# `log_begin` empties its file and cannot append. So the earlier text is printed again, to the log alone.
proc ::tclrun::sta::ReopenLog {path} {
    set earlier {}
    if {[file isfile $path]} {
        set channel [open $path rb]
        set earlier [chan read $channel]
        chan close $channel
    }
    chan flush stdout
    ::sta::log_begin $path
    ::sta::redirect_file_begin /dev/null
    set encoding [chan configure stdout -encoding]
    chan configure stdout -encoding iso8859-1
    chan puts -nonewline stdout $earlier
    chan flush stdout
    chan configure stdout -encoding $encoding
    ::sta::redirect_file_end
}

# It prints a file's errors, goes on, and returns 1.
proc ::tclrun::sta::AfterStaSource {command code result operation} {
    if {$code != 0 || $result ne "1" || $::tclrun::driver::continuesAfterErrors} return
    failure::FailTraced "[lindex $command 1] has errors"
}

# Its messages name the file and line that its own `source` is at.
proc ::tclrun::sta::TellStaThePlace {args} {
    variable staLauncher
    variable staPlace
    if {[info exists staPlace]} {
        lassign $staPlace ::sta::sdc_file ::sta::sdc_line
        return [unset staPlace]
    }
    set file [lsearch -inline -index 1 [lreverse [stack::Drivers]] file]
    if {[lindex $args end] ne "enter" || $file eq "" || ![info exists ::sta::sdc_file]} return
    if {$::sta::sdc_file ne $staLauncher} return
    set staPlace [list $::sta::sdc_file $::sta::sdc_line]
    set ::sta::sdc_file [dict get $file name]
    set ::sta::sdc_line [Ask lastLine [dict get $file unit] $::tclrun::stack::commandIndex([dict get $file unit])]
}

proc ::tclrun::sta::StaQuietly {script} {
    ::sta::redirect_string_begin
    {*}$script
    ::sta::redirect_string_end
}
