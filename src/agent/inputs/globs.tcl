# Tells tclrun of each pattern that the script gives to `glob`, so that a resume can name a file that matches it now.

namespace eval ::tclrun::inputs {
    variable globbed
    array set globbed {}
    # tclrun lists the folders again at each save, so a walk through a large tree is not followed to its end.
    variable MOST_GLOBS 200
}

proc ::tclrun::inputs::AfterGlob {command code result operation} {
    variable globbed
    variable MOST_GLOBS
    if {$code != 0 || [array size globbed] >= $MOST_GLOBS || [ByAgent]} return
    # Tcl's own search for packages is no input of the script's.
    if {[string match *pkgIndex.tcl* $command] || [string match ::tcl::* [TracedNamespace]]} return
    Quietly inputs::ReportGlob [lrange $command 1 end]
}

# TclX's way to list a folder.
proc ::tclrun::inputs::AfterReaddir {command code result operation} {
    set glob [list glob -directory [lindex $command end] *]
    uplevel 1 [list ::tclrun::inputs::AfterGlob $glob $code $result $operation]
}

proc ::tclrun::inputs::ReportGlob {words} {
    variable globbed
    if {[catch pwd folder]} return
    foreach pattern [GlobPatterns $words] {
        if {[string index $pattern 0] ni {/ ~}} {set pattern [EscapedForGlob $folder]/$pattern}
        if {[info exists globbed($pattern)]} continue
        set globbed($pattern) {}
        Tell globbed [ToSystem $pattern]
    }
}

# The patterns among the arguments of `glob`, each with what the options put before it.
proc ::tclrun::inputs::GlobPatterns {words} {
    lassign {{} 0} prefix isJoined
    while {[string match -* [lindex $words 0]]} {
        set words [lassign $words option]
        switch -glob -- $option {
            -- break
            -j* {set isJoined 1}
            -d* {set prefix [EscapedForGlob [lindex $words 0]]/}
            -p* {set prefix [EscapedForGlob [lindex $words 0]]}
        }
        if {[regexp {^-(?:d|p|ty)} $option]} {set words [lrange $words 1 end]}
    }
    if {$isJoined} {set words [list [join $words /]]}
    set patterns {}
    foreach word $words {lappend patterns $prefix$word}
    return $patterns
}

proc ::tclrun::inputs::EscapedForGlob {path} {regsub -all {[][*?{}\\]} $path {\\&}}
