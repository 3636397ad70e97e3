# Finds what a reading pass of yosys takes in besides the files that it names, and what it leaves for later ones.

namespace eval ::tclrun::yosys {
    # Larger files are netlists, which include nothing.
    variable LARGEST_SCANNED 10000000
    # Where earlier passes told yosys to look for included files.
    variable includeFolders {}
    # Patterns for the names that were declared outside all modules, as the keys of a dict.
    variable verilogGlobals {}
}

proc ::tclrun::yosys::VerilogText {path} {
    variable LARGEST_SCANNED
    if {[file size $path] > $LARGEST_SCANNED || [catch {open $path} channel]} return
    chan configure $channel -translation binary
    set text [chan read $channel]
    chan close $channel
    return $text
}

proc ::tclrun::yosys::IncludeFoldersAmong {words} {
    if {[lindex $words 1] eq "-incdir"} {return [lrange $words 2 end]}
    set folders {}
    foreach word $words before [linsert $words 0 {}] {
        if {$before eq "-I" || [regexp {^-I(.+)} $word -> word]} {lappend folders $word}
    }
    return $folders
}

# The files that are named or matched, that are included, or that fill a memory.
proc ::tclrun::yosys::VerilogInputs {words} {
    variable includeFolders
    set files [host::FilesAmong $words]
    foreach word $words {
        if {[regexp {[*?]} $word] && ![catch {glob -types f -- $word} matches]} {lappend files {*}$matches}
    }
    set folders [list . {*}$includeFolders {*}[IncludeFoldersAmong $words]]
    for {set index 0} {$index < [llength $files]} {incr index} {
        set path [lindex $files $index]
        set text [VerilogText $path]
        NoteVerilogGlobals $text
        foreach {- name} [regexp -all -inline {(?:`include|\$readmem[bh]\s*\()\s*"([^"]+)"} $text] {
            foreach folder [linsert $folders end [file dirname $path]] {
                set found [file normalize [file join $folder $name]]
                if {[file isfile $found] && $found ni $files} {lappend files $found}
            }
        }
    }
    return $files
}

proc ::tclrun::yosys::NoteVerilogGlobals {text} {
    variable verilogGlobals
    if {[string first endpackage $text] >= 0} {dict set verilogGlobals {[^ ]+::[^ ]+} {}}
    if {![regexp {parameter|localparam|enum} $text]} return
    regsub -all {//[^\n]*|/\*(?:[^*]|\*+[^*/])*\*+/|"[^"\n]*"} $text " " text
    foreach piece [split [regsub -all {\m(module|package|interface)\M} $text "\0\\1"] \0] {
        set isInside [regexp {^(?:module|package|interface)\M} $piece]
        if {$isInside && ![regexp {\mend(?:module|package|interface)\M(.*)} $piece -> piece]} continue
        foreach statement [regexp -all -inline {\m(?:parameter|localparam|enum)\M[^;]*} $piece] {
            foreach name [regexp -all -inline {\m[A-Za-z_]\w*} $statement] {dict set verilogGlobals $name {}}
        }
    }
}

proc ::tclrun::yosys::VerilogState {} {list $::tclrun::yosys::includeFolders $::tclrun::yosys::verilogGlobals}

# A dump has no packages or globals. yosys would only warn of a later use of one, and make a wrong netlist.
proc ::tclrun::yosys::RestoreVerilogState {saved} {
    variable includeFolders
    variable verilogGlobals
    lassign $saved includeFolders verilogGlobals
    if {!$::tclrun::yosys::isFromDump} return
    # Its patterns are limited in size.
    set names [dict keys $verilogGlobals]
    for {set first 0} {$first < [llength $names]} {incr first 100} {
        ::yosys tee -q logger -werror "Identifier ..([join [lrange $names $first $first+99] |]). is implicitly declared"
    }
}
