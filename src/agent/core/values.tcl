# Helpers for Tcl values.

# `dict filter` takes one key only in Tcl 8.5.
proc ::tclrun::Only {dictionary args} {dict filter $dictionary script {key value} {expr {$key in $args}}}

# Tcl 8.6 writes these two in Tcl, so they would run the script's wrappers and traces.
proc ::tclrun::Extreme {end args} {lindex [lsort -real $args] $end}
interp alias {} ::tclrun::tcl::mathfunc::min {} ::tclrun::Extreme 0
interp alias {} ::tclrun::tcl::mathfunc::max {} ::tclrun::Extreme end
