# Helpers for Tcl values.

# `dict filter` takes one key only in Tcl 8.5.
proc ::tclrun::Only {dictionary args} {dict filter $dictionary script {key value} {expr {$key in $args}}}

# Replaces what the first group of a pattern matches, wherever `replacements` has it as a key.
proc ::tclrun::Substituted {text pattern replacements} {
    set result {}
    set from 0
    foreach {- found} [regexp -all -inline -indices $pattern $text] {
        set old [string range $text {*}$found]
        if {![dict exists $replacements $old]} continue
        append result [string range $text $from [lindex $found 0]-1] [dict get $replacements $old]
        set from [expr {[lindex $found 1] + 1}]
    }
    append result [string range $text $from end]
}

# Tcl 8.6 writes these two in Tcl, so they would run the script's wrappers and traces.
proc ::tclrun::Extreme {end args} {lindex [lsort -real $args] $end}
interp alias {} ::tclrun::tcl::mathfunc::min {} ::tclrun::Extreme 0
interp alias {} ::tclrun::tcl::mathfunc::max {} ::tclrun::Extreme end
