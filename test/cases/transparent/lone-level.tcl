# `uplevel` takes a level from any kind of value, and fails as Tcl does when nothing follows it.
proc relay {args} {eval [linsert $args 0 uplevel]}
proc outer {args} {set here outer; list [catch {relay {*}$args} message] $message}
set here global
foreach words {1 #0 {} {1 set here} {#0 set here} {+1 set here} {9 set here} {1x set here} {{set here}}} {
    puts [outer {*}$words]
}
puts [outer [list 2] set here]
puts [outer [list 1]]
