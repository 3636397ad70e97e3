# Tells tclrun of the programs that run beside the script: pipelines, spawned and background ones. A signal to the job
# may kill them too, and the run must then go back to before they began.

namespace eval ::tclrun::safepoint {
    # The handle of each open pipeline to its process ids, and whether the one being closed waits for them.
    variable pipelines {}
    variable isCloseBlocking 1
    variable watchesClose 0
    # The process id of each background program that may still run, to its name and its parent's id.
    variable backgroundPrograms {}
    # Whether tclrun has yet to see how some program ends.
    variable hasPrograms 0
    # For each program that the script has yet to collect, when the state had last been kept at its start.
    variable keptAtStart {}
    Subscribe pipelineOpened ::tclrun::safepoint::PipelineOpened
    Subscribe errorRaised ::tclrun::safepoint::NoteBrokenStream
    checkpoint::AddPart background ::tclrun::safepoint::NameBackgroundPrograms ::list
}

proc ::tclrun::safepoint::ProgramsStarted {kind pids name} {
    variable hasPrograms 1
    if {$kind ne "background"} {dict set ::tclrun::safepoint::keptAtStart $pids $::tclrun::safepoint::keptTime}
    Tell programsStarted $kind $pids [file tail $name]
}

# A state that was kept while these programs ran has lost their channel, so a run cannot go on from it. The next program
# needs a better one to go back to, whatever the budget says.
proc ::tclrun::safepoint::ProgramsCollected {pids} {
    variable keptAtStart
    if {![dict exists $keptAtStart $pids]} return
    set isSpoilt [expr {[dict get $keptAtStart $pids] != $::tclrun::safepoint::keptTime}]
    dict unset keptAtStart $pids
    TellLater programsCollected $pids
    if {!$isSpoilt} return
    dict set ::tclrun::safepoint::affordable action 0
    Acted file
}

proc ::tclrun::safepoint::BeforeCollecting {args} {
    variable hasPrograms
    if {$hasPrograms && !$::tclrun::busy} {set hasPrograms [string equal [Ask collecting] 1]}
}

proc ::tclrun::safepoint::PipelineOpened {handle name} {
    variable pipelines
    variable watchesClose
    Acted program
    if {!$watchesClose} {foreach command {::close ::tcl::chan::close} {Watch $command enter safepoint::BeforeClose}}
    set watchesClose 1
    dict set pipelines $handle [pid $handle]
    ProgramsStarted pipeline [pid $handle] [lindex [regexp -inline {[^|\s\{\"]+} $name] 0]
}

proc ::tclrun::safepoint::BeforeClose {command operation} {
    variable pipelines
    set handle [lindex $command 1]
    if {![dict exists $pipelines $handle] || $handle ni [ScriptChannels]} return
    variable isCloseBlocking [chan configure $handle -blocking]
    BeforeCollecting
}

proc ::tclrun::safepoint::AfterClose {command code result operation} {
    variable pipelines
    variable isCloseBlocking
    set handle [lindex $command 1]
    namespace upvar ::tclrun::process openFiles files
    if {![ByAgent] && !([info exists files($handle)] && "RDONLY" in [lindex $files($handle) 1])} {Acted file}
    if {!$::tclrun::busy && [info exists ::tclrun::process::failedFlushes($handle)]} {
        failure::FailTraced {*}[process::TakeFailedFlush $handle]
    }
    if {![dict exists $pipelines $handle] || $handle in [ScriptChannels]} return
    set pids [dict get $pipelines $handle]
    dict unset pipelines $handle
    ProgramsCollected $pids
    if {!$isCloseBlocking || $::tclrun::busy} return
    Ask programsEnded $pids [if {$code == 1} {string range "failed: $result" end-99 end}]
}

proc ::tclrun::safepoint::BackgroundStarted {name pids} {
    NoteBackground [lindex $pids end] [file tail $name] [pid]
    ProgramsStarted background $pids $name
}

proc ::tclrun::safepoint::NoteBackground {pid name parent} {
    dict set ::tclrun::safepoint::backgroundPrograms $pid [list $name $parent]
}

proc ::tclrun::safepoint::NameBackgroundPrograms {} {
    variable backgroundPrograms
    dict for {pid program} $backgroundPrograms {
        lassign $program name parent
        set state [StateOfChild $pid $parent]
        if {$state eq "running"} {
            Lose "the background program $name (process $pid), which was still running"
        } elseif {$state eq "ended" && $name eq "fork"} {
            Lose "the exit status of the forked process $pid, which the script has not waited for"
        } else {
            dict unset backgroundPrograms $pid
        }
    }
}

# It is `running`, `ended`, or `gone` once its parent has collected it. Without /proc, it must be taken to run.
proc ::tclrun::safepoint::StateOfChild {pid parent} {
    if {[catch {open /proc/$pid/stat} channel]} {return [expr {[file exists /proc/self/stat] ? "gone" : "running"}]}
    catch {chan read $channel} fields
    chan close $channel
    if {![regexp "\\) (.) $parent " $fields -> letter]} {return gone}
    expr {$letter eq "Z" ? "ended" : "running"}
}

# For when Expect is there.
proc ::tclrun::safepoint::WatchSpawns {} {
    foreach prefix {:: ::exp_} {
        Watch ${prefix}spawn leave safepoint::AfterSpawn
        Watch ${prefix}close enter safepoint::BeforeHangUp
        WatchWait ${prefix}wait
        foreach name {send send_user} {Watch $prefix$name enter safepoint::BeforeSend}
    }
}

# Expect and TclX each have a `wait`.
proc ::tclrun::safepoint::WatchWait {name} {
    Watch $name enter safepoint::BeforeCollecting
    Watch $name leave safepoint::AfterWait
}

proc ::tclrun::safepoint::BeforeSend {args} {Acted output}

proc ::tclrun::safepoint::AfterSpawn {command code pid operation} {
    if {$code != 0 || $::tclrun::busy || ![string is digit -strict $pid] || $pid == 0} return
    Acted program
    ProgramsStarted spawn $pid [lsearch -inline -regexp [lrange $command 1 end] {^(?!-|SIG)}]
}

# Expect's `close` also closes Tcl's channels, whose names do not begin with a dash.
proc ::tclrun::safepoint::BeforeHangUp {command operation} {
    if {$::tclrun::busy || ([llength $command] > 1 && [lindex $command 1] ne "-i")} return
    set pid [Quietly safepoint::SpawnedPid [expr {[info level] - 1}] [lrange $command 1 2]]
    if {$pid ne ""} {Ask programDismissed $pid}
}

proc ::tclrun::safepoint::SpawnedPid {level options} {
    if {![catch {uplevel #$level [linsert $options 0 ::exp_pid]} pid]} {return $pid}
}

proc ::tclrun::safepoint::AfterWait {command code result operation} {
    if {$code != 0 || $::tclrun::busy || "-nowait" in $command} return
    switch -- [lindex $result 1] {
        {} - STOP return
        EXIT {lassign $result pid - status}
        SIG {lassign $result pid - signal}
        default {lassign $result pid - - status - signal}
    }
    ProgramsCollected $pid
    if {[info exists signal] && $signal ne ""} {return [Ask programsEnded $pid "child killed: $signal"]}
    Ask programsEnded $pid [if {$status ne "0"} {list failed}]
}

# The signal may have killed the reader of the script's output, such as `tee`, or taken the terminal away.
proc ::tclrun::safepoint::NoteBrokenStream {level trace} {
    if {![regexp {^error \w+ "[^\n]*": (?:broken pipe|I/O error|input/output error)} $trace]} return
    Tell streamBroke $::tclrun::failure::errorCount
    PollSoon
}
