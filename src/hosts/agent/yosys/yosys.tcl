# What the profile of yosys calls. One Tcl command runs all of its passes, so they are told apart here.

namespace eval ::tclrun::yosys {
    # Why a file cannot hold the design at present, as the keys of a dict. A resume then replays the passes.
    variable beyondDump {}
    variable YOSYS_REPORTS {^(?:write_.*|stat|check|show|viz|dump|json|jny|log|ls|ltp|help|history|cover|exec|tcl|shell|sta|torder|edgetypes|portlist|printattrs|eval|sat|equiv_status|fsm_info|fsm_export|test_autotb)$}
    variable YOSYS_SETTINGS {^(?:verilog_defaults|scratchpad|plugin|logger|echo|read -(?:incdir|verific|noverific))(?: |$)}
    variable YOSYS_OUTPUT_OPTIONS {-json -blif -edif -vout -vlog -vqm -vpr -vm -vcd -fst -aiw -write -encfile -fm_set_fsm_file}
}

proc ::tclrun::yosys::SetUpYosys {} {
    trace add execution ::yosys enter ::tclrun::yosys::BeforeYosys
    checkpoint::AddPart yosys {set ::tclrun::yosys::beyondDump} {set ::tclrun::yosys::beyondDump}
    checkpoint::AddPart verilog ::tclrun::yosys::VerilogState ::tclrun::yosys::RestoreVerilogState
    # stdbuf has done its work, and the script's own programs are not to be touched.
    if {[info exists ::env(_STDBUF_O)] && [info exists ::env(LD_PRELOAD)]} {
        unset ::env(_STDBUF_O)
        set ::env(LD_PRELOAD) [regsub {:?[^:]*libstdbuf[^:]*$} $::env(LD_PRELOAD) {}]
        if {$::env(LD_PRELOAD) eq ""} {unset ::env(LD_PRELOAD)}
    }
}

# A pass that fails ends the process, so it can be noted beforehand, and Tcl's buffers must be empty.
proc ::tclrun::yosys::BeforeYosys {command operation} {
    if {![host::IsJournaling]} return
    Quietly process::FlushAll
    if {[llength $command] == 2} {Quietly yosys::NoteYosysText [lindex $command 1]} else {Quietly yosys::NotePass [lrange $command 1 end]}
}

proc ::tclrun::yosys::NoteYosysText {text} {
    foreach line [split [string map [list \\\n " "] $text] \n] {
        set words {}
        foreach word [regexp -all -inline {"[^"]*";*|\S+} $line] {
            if {[string match #* $word] || ($words eq "" && [string match !* $word])} break
            regexp {^(.*?)(;*)$} $word -> word ends
            if {$word ne "" && !($words eq "" && [string match *: $word])} {lappend words $word}
            if {$ends eq ""} continue
            NotePass $words
            NotePass [lindex {{} {} clean {clean -purge}} [string length $ends]]
            set words {}
        }
        NotePass $words
    }
}

proc ::tclrun::yosys::NotePass {words} {
    variable YOSYS_REPORTS
    variable YOSYS_SETTINGS
    variable YOSYS_OUTPUT_OPTIONS
    while {[lindex $words 0] in {tee debug trace}} {
        set words [lrange $words 1 end]
        while {[regexp {^[-+]} [lindex $words 0]]} {set words [lrange $words [expr {[lindex $words 0] in {-o -a -s} ? 2 : 1}] end]}
    }
    set pass [lindex $words 0]
    if {$pass in {{} -import} || [regexp $YOSYS_REPORTS $pass]} return
    if {$pass eq "script" && [llength $words] == 2 && ![catch {open [lindex $words 1]} channel]} {
        set text [chan read $channel]
        chan close $channel
        return [NoteYosysText $text]
    }
    if {$pass eq "select" && ([llength $words] == 1 || [regexp { -(?:list|write|count|assert)} $words])} return
    foreach option $YOSYS_OUTPUT_OPTIONS {
        set at [lsearch -exact $words $option]
        if {$at > 0 && $at + 1 < [llength $words] && ![string match read* $pass] && ![string match -* [lindex $words $at+1]]} {lset words $at+1 /dev/null}
    }
    FollowPass $pass $words
    set entry [host::NewEntry [expr {[regexp $YOSYS_SETTINGS $words] ? "replay-after" : "replay-unsaved"}] [linsert $words 0 ::yosys] 1]
    set unquoted {}
    foreach word $words {lappend unquoted [string trim $word \"]}
    if {$pass eq "verilog_defaults" || [lindex $words 1] eq "-incdir"} {lappend ::tclrun::yosys::includeFolders {*}[IncludeFoldersAmong $unquoted]}
    if {$entry ne "" && $pass in {read read_verilog}} {set entry [host::WithInputs $entry [VerilogInputs $unquoted]]}
    host::Note $entry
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
        script {dict set beyondDump script {}}
        cd {
            if {[llength $words] == 1} {dict unset beyondDump selection} else {dict set beyondDump selection {}}
        }
        select {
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
    variable beyondDump
    if {[dict size $beyondDump] > 0} return
    # yosys would end if it could not open a file.
    foreach name {design.il macros.v} {chan close [open $folder/$name w]}
    ::yosys tee -q dump -m -o [ToSystem $folder]/design.il =*
    ::yosys tee -q -o [ToSystem $folder]/macros.v verilog_defines -list
    # It does not look whether its writes succeed.
    set channel [open $folder/design.il]
    chan seek $channel [expr {max([file size $folder/design.il] - 40, 0)}]
    set ending [chan read $channel]
    chan close $channel
    if {![regexp {(?:\nend|autoidx \d+)\n$} $ending]} {return -code error "the design was written only in part. The disk may be full"}
}

proc ::tclrun::yosys::RestoreYosys {folder} {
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

# Its passes print from C, so each call is put under `tee -q`.
proc ::tclrun::yosys::YosysQuietly {script} {
    rename ::yosys ::tclrun::real::yosys
    interp alias {} ::yosys {} ::tclrun::real::yosys tee -q
    {*}$script
    rename ::yosys {}
    rename ::tclrun::real::yosys ::yosys
}
