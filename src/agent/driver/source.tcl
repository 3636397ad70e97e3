# Stands in for `source`, so that a sourced file has safe points like the main script.

namespace eval ::tclrun::driver {
    # Set for a host whose `source` runs a file at the global level, wherever it is called.
    variable sourcesGlobally 0
    # The options of the host's `source`, each with what it asks for. It is empty if no profile lists them.
    variable sourceOptions {}
    # What these options mean in most tools. They are taken only if the host's own `source` accepts them.
    variable USUAL_SOURCE_OPTIONS {-echo echo -e echo -verbose results -v results -continue_on_error continue}
}

# What tclrun cannot or should not read goes to the host's own `source`.
proc ::tclrun::driver::Source {args} {
    variable sourcesGlobally
    set level [expr {[info level] - 1}]
    if {$sourcesGlobally && $level > 0 && !$::tclrun::busy} {
        lassign [SourceInBlock $level 0 $args] result options
        return -options $options $result
    }
    set name [lindex $args end]
    if {$::tclrun::foreign && [string match */pkgIndex.tcl $name]} {return [SourceIndex $args]}
    set isForeign [expr {$::tclrun::foreign > 0 || [string first [info library]/ $name] == 0}]
    set isIndex [expr {$isForeign && [file tail $name] in {pkgIndex.tcl tclIndex}}]
    lassign {} unit ownPackage batch procs
    if {!$::tclrun::busy && !$isIndex && [IsRegularFile $name] && [ReadSourceOptions $args encoding wishes]
        && [IsDecodable $name $encoding]} {
        set path [ToSystem [file normalize $name]]
        if {!$isForeign} {Quietly inputs::ReportSourced $name $path}
        set answer [Ask source $path $name $encoding [SourceEncoding] $isForeign [LevelNamespace $level] \
            [llength $wishes]]
        lassign $answer unit ownPackage batch procs
        if {[string first [info library]/ $name] == 0} {lassign {} ownPackage procs}
    }
    if {!$::tclrun::busy && !$isIndex} {Announce sourcing}
    set outer $::tclrun::foreign
    if {$unit eq ""} {
        if {$isForeign} commands::BeforeForeign
        set outerPackage $::tclrun::code::ownPackage
        Configure code::ownPackage [if {$ownPackage ne ""} {list $ownPackage [FromSystem $path]}]
        if {$ownPackage ne ""} {Configure foreign [expr {$::tclrun::foreign + 1}]}
        set traces [commands::UnwatchIfNew $procs]
        set code [catch {uplevel 1 [linsert $args 0 ::tclrun::real::source]} result options]
        if {$traces ne ""} {commands::NoteDefined $procs $traces}
        if {$ownPackage ne ""} {Configure foreign [expr {$::tclrun::foreign - 1}]}
        Configure code::ownPackage $outerPackage
        if {$isForeign} commands::AfterForeign
        if {$code == 1} {CutCall options}
        regsub {^(wrong # args: should be ")::tclrun::real::} $result {\1} result
    } else {
        Configure foreign 0
        SetManner $wishes
        lassign [RunFile $level $unit $name $batch] result options
        SetManner {}
        Configure foreign $outer
    }
    return -options [Outward $options] $result
}

# Calls `source` with these words at the level `target`, for a command that was called at the level `from`. A block
# notes the frames in between, so they can be saved. Returns the result, and the options for that command to end with.
proc ::tclrun::driver::SourceInBlock {from target words} {
    RunBlock command $from $target {} [linsert $words 0 ::source] 1
}

proc ::tclrun::driver::SourceIndex {words} {
    # The proc that searches the folders ends by losing its variables, and that ends the pause in watching too.
    if {[info level] > 2 && [IsProcLevel [expr {[info level] - 2}]] && ![uplevel 2 {::info exists tclrun'search}]} {
        upvar 2 tclrun'search search
        set search 1
        trace add variable search unset {::tclrun::commands::SwitchForIndexes add}
        commands::SwitchForIndexes remove
    }
    set code [catch {uplevel 2 [linsert $words 0 ::tclrun::real::source]} result options]
    if {$code == 1} {CutCall options}
    return -options [Outward [Outward $options]] $result
}

proc ::tclrun::driver::IsRegularFile {name} {
    expr {[string index $name 0] ne "" && [file isfile $name] && [lindex [file system $name] 0] eq "native"}
}

# Finds the encoding and the wishes (see echo.tcl) in the words of a `source`. Returns whether all were understood.
proc ::tclrun::driver::ReadSourceOptions {words encodingName wishesName} {
    variable sourceOptions
    variable USUAL_SOURCE_OPTIONS
    upvar 1 $encodingName encoding $wishesName wishes
    set encoding {}
    set wishes {}
    set known [expr {$sourceOptions eq "" ? $USUAL_SOURCE_OPTIONS : $sourceOptions}]
    set options [lrange $words 0 end-1]
    for {set rest $options} {[llength $rest] > 0} {} {
        set rest [lassign $rest option]
        if {$option eq "-encoding" && $encoding eq "" && [llength $rest] > 0} {
            set rest [lassign $rest encoding]
            continue
        }
        # Tools take any beginning of an option that is unique.
        if {![dict exists $known $option]} {set option [dict keys $known [string map {* \\* ? \\?} $option]*]}
        if {![dict exists $known $option]} {return 0}
        lappend wishes [dict get $known $option]
    }
    if {[llength $wishes] == 0 || $sourceOptions ne ""} {return 1}
    expr {![Quietly catch [list ::tclrun::real::source {*}$options /dev/null]]}
}
