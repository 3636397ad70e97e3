# With tcl_precision set, a computed number keeps the digits that its text lacks.
# Needs: tcl_precision
set tcl_precision 4
set third [expr {1.0 / 3}]
proc main {} {set local [expr {2.0 / 3}]; pause; expr {$local * 3e6 - 2e6}}
puts [list [main] $third [expr {$third * 3e6 - 1e6}] $tcl_precision]
