# Puts yosys's passes into the journal. What a pass does depends on the order of names and cells in memory, and even a
# report can change that order. So reports are replayed as well, with their files sent to /dev/null.

namespace eval ::tclrun::yosys {
    # Passes that leave the design alone, and that must not act on the outside a second time.
    variable NEVER_REPLAYED {exec tcl shell show viz help history cover write_file fsm_export test_autotb}
    # Passes that set something which a dump does not hold.
    variable SETTINGS {^(?:verilog_defaults|scratchpad|plugin|logger|echo|read -(?:incdir|verific|noverific))(?: |$)}
    variable OUTPUT_OPTIONS {
        -json -blif -edif -vout -vlog -vqm -vpr -vm -vcd -fst -aiw -write -encfile -fm_set_fsm_file -o -dump_vcd
        -dump_json -dump_cnf
    }
}

# Splits the text of a yosys script into the words of each pass.
proc ::tclrun::yosys::PassesIn {text} {
    set passes {}
    foreach line [split [string map [list \\\n " "] $text] \n] {
        set words {}
        foreach word [regexp -all -inline {"[^"]*";*|\S+} $line] {
            if {[string match #* $word] || ($words eq "" && [string match !* $word])} break
            regexp {^(.*?)(;*)$} $word -> word ends
            if {$word ne "" && !($words eq "" && [string match *: $word])} {lappend words $word}
            if {$ends eq ""} continue
            lappend passes $words [lindex {{} {} clean {clean -purge}} [string length $ends]]
            set words {}
        }
        lappend passes $words
    }
    lsearch -all -inline -not -exact $passes {}
}

# Returns the words and the entry of each pass. This comes before they run, because they may overwrite their inputs.
proc ::tclrun::yosys::PreparePasses {passes} {
    set prepared {}
    foreach words $passes {
        set words [WithoutWrappers $words]
        if {[lindex $words 0] eq "script" && [llength $words] == 2 && ![catch {open [lindex $words 1]} channel]} {
            set text [chan read $channel]
            chan close $channel
            inputs::ReportFile [lindex $words 1] read
            lappend prepared {*}[PreparePasses [PassesIn $text]]
        } elseif {[llength $words] > 0} {
            lappend prepared [list $words [PassEntry $words]]
        }
    }
    return $prepared
}

proc ::tclrun::yosys::WithoutWrappers {words} {
    while {[lindex $words 0] in {tee debug trace}} {
        set words [lrange $words 1 end]
        while {[regexp {^[-+]} [lindex $words 0]]} {
            set words [lrange $words [expr {[lindex $words 0] in {-o -a -s} ? 2 : 1}] end]
        }
    }
    return $words
}

proc ::tclrun::yosys::PassEntry {words} {
    variable NEVER_REPLAYED
    variable SETTINGS
    variable includeFolders
    set pass [lindex $words 0]
    if {$pass in $NEVER_REPLAYED || ($pass eq "log" && ("-stdout" in $words || "-stderr" in $words))} return
    set isReader [expr {$pass ne "log" && ![string match write_* $pass]}]
    if {$isReader && ![string match read* $pass]} {set words [WithoutOutputOptions $words]}
    set kind [expr {[regexp $SETTINGS $words] ? "replay-after" : "replay-unsaved"}]
    set entry [host::NewEntry $kind [linsert $words 0 ::yosys] $isReader]
    set unquoted {}
    foreach word $words {lappend unquoted [string trim $word \"]}
    if {$pass eq "verilog_defaults" || [lindex $words 1] eq "-incdir"} {
        lappend includeFolders {*}[IncludeFoldersAmong $unquoted]
    }
    if {$entry ne "" && $pass in {read read_verilog}} {set entry [host::WithInputs $entry [VerilogInputs $unquoted]]}
    return $entry
}

proc ::tclrun::yosys::WithoutOutputOptions {words} {
    variable OUTPUT_OPTIONS
    # The option -json of `stat` takes no file.
    if {[lindex $words 0] eq "stat"} {return $words}
    foreach option [expr {[lindex $words 0] eq "dump" ? "-o -a" : $OUTPUT_OPTIONS}] {
        foreach at [lsearch -all -exact [lrange $words 0 end-1] $option] {
            if {![string match -* [lindex $words $at+1]]} {lset words $at+1 /dev/null}
        }
    }
    return $words
}

# Each `write_*` has options of its own, so its outputs are known by the files that are there after it has run.
proc ::tclrun::yosys::WithoutWrittenFiles {words} {
    set kept [lrange $words 0 1]
    foreach word [lrange $words 2 end] {
        set path [string trim $word \"]
        set isWritten [expr {$path eq "-" || ([file exists $path] && ![file isdirectory $path])}]
        if {$isWritten && [lindex $kept end] ni {-tpl -top}} {set word /dev/null}
        # This option would write a second file beside the first.
        if {$word ne "-header"} {lappend kept $word}
    }
    if {[lindex $kept end] ne "/dev/null" || [lindex $kept end-1] in {-map -vmap -ywmap -i}} {lappend kept /dev/null}
    return $kept
}

proc ::tclrun::yosys::NotePasses {prepared milliseconds} {
    variable replayMilliseconds
    set isReplayed 0
    foreach each $prepared {
        lassign $each words entry
        FollowPass [lindex $words 0] $words
        if {$entry eq ""} continue
        if {[string match write_* [lindex $words 0]]} {
            dict set entry words [WithoutWrittenFiles [dict get $entry words]]
        }
        host::Note $entry
        set isReplayed 1
    }
    if {$isReplayed} {incr replayMilliseconds $milliseconds}
}
