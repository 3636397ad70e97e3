# What the profile of Expect calls.

namespace eval ::tclrun::expect {
    variable EXPECT_SETTINGS {exp_log_user {exp_match_max -d} {exp_parity -d} {exp_remove_nulls -d} {exp_exit -onexit}}
    variable TRAPPED_SIGNALS {SIGHUP SIGINT SIGQUIT SIGTERM SIGUSR1 SIGUSR2 SIGWINCH SIGCHLD SIGALRM}
    variable expectBaseline {}
    variable channelsBeforeLog {}
}

proc ::tclrun::expect::SetUpExpect {} {
    # Expect would exit on these. tclrun turns them into a stop; `spawn` gives its programs the usual handling.
    ::exp_trap SIG_IGN {SIGINT SIGTERM}
    variable expectBaseline [ExpectSettings]
    checkpoint::AddPart expect ::tclrun::expect::ExpectSettings ::tclrun::expect::RestoreExpect
    foreach name {::interact ::exp_interact} {
        trace add execution $name enter {::tclrun::expect::TakeScreen 1}
        trace add execution $name leave {::tclrun::expect::TakeScreen 0}
    }
    foreach name {::log_file ::exp_log_file} {trace add execution $name {enter leave} ::tclrun::expect::AroundLogFile}
    Watch ::exp_exit enter safepoint::BeforeExit
    Subscribe quitting {::exp_exit -onexit {}}
}

# The channel that it opens is the host's, and comes back with the settings.
proc ::tclrun::expect::AroundLogFile {args} {
    variable channelsBeforeLog
    if {[lindex $args end] eq "enter"} {return [set channelsBeforeLog [ScriptChannels]]}
    foreach handle [ScriptChannels] {
        if {$handle ni $channelsBeforeLog} {process::AddHostChannel $handle}
    }
}

proc ::tclrun::expect::TakeScreen {isTaken args} {Ask screen $isTaken}

# The commands that set things as they are now.
proc ::tclrun::expect::ExpectSettings {} {
    variable EXPECT_SETTINGS
    variable TRAPPED_SIGNALS
    set commands {}
    foreach command $EXPECT_SETTINGS {lappend commands [linsert $command end [{*}$command]]}
    foreach signal $TRAPPED_SIGNALS {lappend commands [list exp_trap [::exp_trap $signal] $signal]}
    set log [::exp_log_file -info]
    if {[regexp {(?:^| )-(?:leave)?open } $log]} {
        Lose "the channel of log_file"
    } elseif {[regexp {^(-a )?(?:-noappend )?(.+?) ?$} $log -> all name]} {
        lappend commands [list exp_log_file {*}$all $name]
    }
    return $commands
}

proc ::tclrun::expect::RestoreExpect {commands} {
    variable expectBaseline
    foreach command $commands {
        if {$command ni $expectBaseline} {uplevel #0 $command}
    }
}
