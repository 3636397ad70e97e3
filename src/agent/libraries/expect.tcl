# Keeps Expect's settings, whether it is the host or comes by `package require`.

namespace eval ::tclrun::libraries {
    # Each of these returns a setting, and changes it when it is given one more word.
    variable EXPECT_SETTINGS {
        exp_log_user {exp_match_max -d} {exp_parity -d} {exp_remove_nulls -d} {exp_close_on_eof -d} {exp_exit -onexit}
    }
    variable TRAPPED_SIGNALS {
        SIGHUP SIGINT SIGQUIT SIGTERM SIGUSR1 SIGUSR2 SIGWINCH SIGCHLD SIGALRM SIGPIPE SIGTSTP SIGCONT SIGTTIN SIGTTOU
    }
    variable expectBaseline {}
    variable channelsBeforeLog {}
    # The spawn id under which Expect has opened the terminal in this process, if there is one.
    variable terminalId {}
}

proc ::tclrun::libraries::SetUpExpect {} {
    variable expectBaseline
    if {$expectBaseline ne ""} return
    # The program expect exits on these. tclrun turns them into a stop; `spawn` gives its programs the usual handling.
    foreach signal {SIGINT SIGTERM} {
        if {[::exp_trap $signal] eq "SIG_DFL"} continue
        fork::NoteTakenTrap $signal [::exp_trap $signal]
        ::exp_trap SIG_IGN $signal
    }
    variable terminalId [if {[info exists ::tty_spawn_id]} {set ::tty_spawn_id}]
    set expectBaseline [ExpectSettings]
    checkpoint::AddPart expect ::tclrun::libraries::ExpectSettings ::tclrun::libraries::RestoreExpect
    foreach name {::interact ::exp_interact} {
        trace add execution $name enter {::tclrun::libraries::TakeScreen 1}
        trace add execution $name leave {::tclrun::libraries::TakeScreen 0}
    }
    foreach name {::log_file ::exp_log_file ::exp_internal} {Watch $name {enter leave} libraries::AroundLogFile}
    foreach name {::trap ::exp_trap} {Watch $name {enter leave} safepoint::AroundExpectTrap}
    Watch ::exp_exit enter safepoint::BeforeExit
    safepoint::WatchSpawns
    Announce expectLoaded
    Subscribe quitting {::exp_exit -onexit {}}
}

# The channel that it opens is the host's, and comes back with the settings.
proc ::tclrun::libraries::AroundLogFile {args} {
    variable channelsBeforeLog
    if {[lindex $args end] eq "enter"} {return [set channelsBeforeLog [ScriptChannels]]}
    AdoptNewChannels $channelsBeforeLog
}

proc ::tclrun::libraries::TakeScreen {isTaken args} {Ask screen $isTaken}

# The commands that set things as they are now.
proc ::tclrun::libraries::ExpectSettings {} {
    variable EXPECT_SETTINGS
    variable TRAPPED_SIGNALS
    set commands {}
    foreach command $EXPECT_SETTINGS {lappend commands [linsert $command end [{*}$command]]}
    foreach signal $TRAPPED_SIGNALS {lappend commands [list exp_trap [::exp_trap $signal] $signal]}
    foreach command {expect_before expect_after expect_background} {
        if {[$command -info -all] ne ""} {Lose "the effect of $command"}
    }
    lappend commands [list exp_strace [::exp_strace -info]]
    regexp {^(?:-f (.*) )?(\d+)$} [::exp_internal -info] -> diagnostics isVerbose
    lappend commands [list exp_internal {*}[if {$diagnostics ne ""} {list -f $diagnostics}] $isVerbose]
    set log [::exp_log_file -info]
    if {[regexp {(?:^| )-(?:leave)?open } $log]} {
        Lose "the channel of log_file"
    } elseif {[regexp {^(-a )?(?:-noappend )?(.+?) ?$} $log -> all name]} {
        lappend commands [list exp_log_file {*}$all $name]
    }
    return $commands
}

proc ::tclrun::libraries::RestoreExpect {commands} {
    variable expectBaseline
    variable terminalId
    if {$terminalId ne ""} {set ::tty_spawn_id $terminalId}
    foreach command $commands {
        if {$command ni $expectBaseline} {uplevel #0 $command}
    }
}
