# Saves the design as an RTLIL dump, where a replay would take too long. A dump holds the same logic, but not the order
# in memory that later passes depend on, so only a replay is sure to give the same netlist.

namespace eval ::tclrun::yosys {
    # How long the passes in the journal took.
    variable replayMilliseconds 0
    # The user's choice: `replay`, `dump`, or the most seconds that a replay may take. A run remembers it.
    variable choice 60
    # Why a dump cannot hold the design at present, as the keys of a dict.
    variable beyondDump {}
    # Whether the newest save wrote a dump, and whether this process began from one.
    variable hasDumped 0
    variable isFromDump 0
}

proc ::tclrun::yosys::SetUpDump {} {
    variable choice
    TakeChoice
    Configure host::prefersReplay [expr {$choice eq "replay"}]
    checkpoint::AddPart yosys {set ::tclrun::yosys::beyondDump} {set ::tclrun::yosys::beyondDump}
    checkpoint::AddPart yosysReplay ::tclrun::yosys::ReplayState ::tclrun::yosys::RestoreReplayState
}

proc ::tclrun::yosys::TakeChoice {} {
    if {![info exists ::env(TCLRUN_YOSYS_RESUME)] || $::env(TCLRUN_YOSYS_RESUME) eq ""} return
    if {![regexp {^(?:replay|dump|\d+(?:\.\d+)?)$} $::env(TCLRUN_YOSYS_RESUME)]} {
        return -code error "TCLRUN_YOSYS_RESUME takes replay, dump or a number of seconds"
    }
    variable choice $::env(TCLRUN_YOSYS_RESUME)
}

proc ::tclrun::yosys::ReplayState {} {
    variable hasDumped
    variable replayMilliseconds
    variable choice
    if {$hasDumped} {
        set remedy "resume with TCLRUN_YOSYS_RESUME=replay for the same one"
        Lose "the order of yosys's cells, so the netlist and its area may differ ($remedy)"
    }
    list $replayMilliseconds $choice
}

proc ::tclrun::yosys::RestoreReplayState {saved} {
    variable replayMilliseconds
    variable choice
    lassign $saved replayMilliseconds choice
    TakeChoice
}

proc ::tclrun::yosys::WantsDump {} {
    variable beyondDump
    variable choice
    variable replayMilliseconds
    if {[dict size $beyondDump] > 0 || $choice eq "replay" || [llength [host::Journal]] == 0} {return 0}
    expr {$choice eq "dump" || $replayMilliseconds > $choice * 1000.0 || [llength [host::AlteredInputs]] > 0}
}

# Keeps track of the state that RTLIL has no place for.
proc ::tclrun::yosys::FollowPass {pass words} {
    variable beyondDump
    lassign $words - option name
    switch -glob -- $pass {
        read - read_verilog - verific - read_slang {
            if {"-lib" ni $words || "-defer" in $words} {dict set beyondDump syntax {}}
            if {"-specify" in $words} {dict set beyondDump library {}}
        }
        hierarchy {
            if {"-top" in $words || "-auto-top" in $words} {dict unset beyondDump syntax}
        }
        synth - prep - abc {dict unset beyondDump syntax}
        synth_* - abc9 {
            # The later stages derive cells from the Verilog of the vendor's library.
            set beyondDump [dict remove $beyondDump syntax library]
            if {[regexp { -run \S*[^:\s](?: |$)} $words]} {dict set beyondDump library {}}
        }
        logger {
            # yosys counts the messages that it expects, and has no way to set the counts.
            if {[lsearch -glob $words -expect*] >= 0} {dict set beyondDump logger {}}
        }
        script {dict set beyondDump script {}}
        cd {
            if {[llength $words] == 1} {dict unset beyondDump selection} else {dict set beyondDump selection {}}
        }
        select {
            if {[llength $words] == 1 || [regexp { -(?:list|write|count|assert)} $words]} return
            switch -- $option {
                -clear {dict unset beyondDump selection}
                -set {dict set beyondDump "selection $name" {}}
                -unset {dict unset beyondDump "selection $name"}
                default {dict set beyondDump selection {}}
            }
        }
        design {
            switch -- $option {
                -save - -stash - -copy-to {dict set beyondDump "design $name" {}}
                -delete {dict unset beyondDump "design $name"}
                -push - -push-copy {dict incr beyondDump stack}
                -pop {if {[dict get [dict incr beyondDump stack -1] stack] == 0} {dict unset beyondDump stack}}
            }
            if {$option in {-pop -load -copy-from -import}} {dict set beyondDump syntax {}}
        }
    }
}

# `write_rtlil` sorts the design and `design -pop` forgets macros. `dump` changes nothing.
# yosys takes a path as UTF-8, whatever Tcl's system encoding is.
proc ::tclrun::yosys::SaveYosys {folder} {
    variable hasDumped [WantsDump]
    if {!$hasDumped} return
    # yosys would end if it could not open a file.
    foreach name {design.il macros.v} {chan close [open $folder/$name w]}
    ::yosys tee -q dump -m -o [ToSystem $folder]/design.il =*
    ::yosys tee -q -o [ToSystem $folder]/macros.v verilog_defines -list
    # It does not look whether its writes succeed.
    set channel [open $folder/design.il]
    chan seek $channel [expr {max([file size $folder/design.il] - 40, 0)}]
    set ending [chan read $channel]
    chan close $channel
    if {![regexp {(?:\nend|autoidx \d+)\n$} $ending]} {
        return -code error "the design was written only in part. The disk may be full"
    }
}

proc ::tclrun::yosys::RestoreYosys {folder} {
    variable isFromDump 1
    ::yosys design -reset
    ::yosys read_rtlil [ToSystem $folder]/design.il
    set channel [open $folder/macros.v r+]
    set lines [split [chan read $channel] \n]
    chan seek $channel 0
    foreach line $lines {chan puts $channel [WithMacroArguments $line]}
    chan truncate $channel
    chan close $channel
    ::yosys read_verilog [ToSystem $folder]/macros.v
}

# yosys lists a macro without its arguments, and numbers them in its body.
proc ::tclrun::yosys::WithMacroArguments {line} {
    if {![regexp {^`define (\w+)\(\)(.*)$} $line -> name body]} {return $line}
    set arguments {}
    foreach {- number} [regexp -all -inline "`macro_${name}_arg(\\d+)" $body] {
        while {[llength $arguments] <= $number} {lappend arguments macro_${name}_arg[llength $arguments]}
    }
    return "`define ${name}([join $arguments ,])[string map [list `macro_${name}_arg macro_${name}_arg] $body]"
}
