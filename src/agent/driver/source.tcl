# Stands in for `source`, so that a sourced file has safe points like the main script.

namespace eval ::tclrun::driver {
    # What a host profile may set; see src/hosts.
    variable sourcesGlobally 0
}

# Stands in for `source`. What tclrun cannot or should not read goes to the host's own.
proc ::tclrun::driver::Source {args} {
    set name [lindex $args end]
    set isPlain [expr {[llength $args] == 1 || ([llength $args] == 3 && [lindex $args 0] eq "-encoding")}]
    set isForeign [expr {$::tclrun::foreign > 0 || [string first [info library]/ $name] == 0}]
    set level [expr {$::tclrun::driver::sourcesGlobally ? 0 : [info level] - 1}]
    set unit {}
    if {$isPlain && !$::tclrun::busy && !($isForeign && [file tail $name] in {pkgIndex.tcl tclIndex}) && [IsRegularFile $name]} {
        set unit [Ask source [ToSystem [file normalize $name]] $name [lindex [lrange $args 0 end-1] 1] [encoding system] $isForeign [LevelNamespace $level]]
    }
    set outer $::tclrun::foreign
    if {$unit eq ""} {
        if {$isForeign} commands::BeforeForeign
        set code [catch {uplevel 1 [linsert $args 0 ::tclrun::real::source]} result options]
        if {$isForeign} commands::AfterForeign
        if {$code == 1} {CutCall options}
        regsub {^(wrong # args: should be ")::tclrun::real::} $result {\1} result
    } else {
        Configure foreign 0
        lassign [RunFile $level $unit $name {}] result options
        Configure foreign $outer
    }
    return -options [Outward $options] $result
}

proc ::tclrun::driver::IsRegularFile {name} {
    expr {[string index $name 0] ne "" && [file isfile $name] && [lindex [file system $name] 0] eq "native"}
}
