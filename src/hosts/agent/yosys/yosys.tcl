# Stands in for the Tcl command `yosys`. That one command runs all passes, so a profile's patterns cannot tell them
# apart.

namespace eval ::tclrun::yosys {
    # The words that are put before each pass while it must print nothing.
    variable silencer {}
    # The passes of the running call that are not in the journal yet, each as its words and its entry.
    variable unnoted {}
    # The file of the `tcl` pass that the running call is in.
    variable nestedFile {}
}

proc ::tclrun::yosys::SetUpYosys {} {
    SetUpDump
    checkpoint::AddPart verilog ::tclrun::yosys::VerilogState ::tclrun::yosys::RestoreVerilogState
    rename ::yosys ::tclrun::real::yosys
    interp alias {} ::yosys {} ::tclrun::yosys::Yosys
    # stdbuf has done its work, and the script's own programs are not to be touched.
    if {[info exists ::env(_STDBUF_O)] && [info exists ::env(LD_PRELOAD)]} {
        unset ::env(_STDBUF_O)
        set ::env(LD_PRELOAD) [regsub {:?[^:]*libstdbuf[^:]*$} $::env(LD_PRELOAD) {}]
        if {$::env(LD_PRELOAD) eq ""} {unset ::env(LD_PRELOAD)}
    }
}

proc ::tclrun::yosys::Yosys {args} {
    variable silencer
    variable unnoted
    variable nestedFile
    if {![host::IsJournaling] || $args eq "-import"} {
        return [Forward [list ::tclrun::real::yosys {*}$silencer {*}$args]]
    }
    # A pass that fails may end the process, so Tcl's buffers must be empty.
    Quietly process::FlushAll
    Quietly yosys::NotePassesBeforeNested
    set passes [expr {[llength $args] == 1 ? [PassesIn [lindex $args 0]] : [list $args]}]
    set arguments [lassign [lindex $passes 0] pass file]
    if {[llength $passes] == 1 && $pass eq "tcl" && [file isfile $file]} {
        # Run as a sourced file, it has safe points.
        uplevel 1 [list ::lassign [list [llength $arguments] $arguments $file] argc argv argv0]
        set level [expr {[info level] - 1}]
        lassign [driver::SourceInBlock $level $level [list $file]] result options
        return -options $options $result
    }
    set outer [list $unnoted $nestedFile]
    set unnoted [Quietly yosys::PreparePasses $passes]
    set nestedFile {}
    set isCompound [expr {[llength $unnoted] > 1}]
    set start [::tcl::clock::milliseconds]
    set code [catch {uplevel 1 [linsert $args 0 ::tclrun::real::yosys]} result options]
    set finished $unnoted
    lassign $outer unnoted nestedFile
    if {$code == 1} {
        # Newer versions raise an error here. The pass that failed is not replayed.
        if {$isCompound} {host::SetUnkept "the effect of the passes before a failed one in the same call of yosys" 1}
        CutCall options
    } else {
        Quietly yosys::NotePasses $finished [expr {[::tcl::clock::milliseconds] - $start}]
    }
    Announce acted tool
    return -options [Outward $options] $result
}

# A yosys script can run a Tcl file, whose calls belong in the journal after the passes that came before it.
proc ::tclrun::yosys::NotePassesBeforeNested {} {
    variable unnoted
    variable nestedFile
    if {$nestedFile eq [info script]} return
    for {set index 0} {$index < [llength $unnoted]} {incr index} {
        if {[lrange [lindex $unnoted $index 0] 0 1] ne [list tcl [info script]]} continue
        NotePasses [lrange $unnoted 0 $index] 0
        set unnoted [lrange $unnoted $index+1 end]
        set nestedFile [info script]
        return
    }
}

# Its passes print from C, so each call is put under `tee -q`.
proc ::tclrun::yosys::YosysQuietly {script} {
    variable silencer {tee -q}
    {*}$script
    set silencer {}
}
