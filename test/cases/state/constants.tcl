# Constants stay constant, and arrays keep their defaults.
# Needs: const, array default
set later 1
checkpoint
unset later
const later 2
const long [string repeat x 20000]
namespace eval limits {const most 5}
upvar #0 limits::most most
array default set counts 0
array default set large none
for {set i 0} {$i < 3000} {incr i} {set large($i) $i}
proc main {} {
    const local 7
    array default set seen {}
    pause
    lappend seen(a) 1
    puts [list [catch {set local 8} message] $message $seen(b) [array get seen] [info consts l*l]]
}
main
set large(1) changed
array default set large other
pause
foreach name {later long limits::most most} {puts [list [catch {set $name 0} message] $message]}
puts [list $counts(new) [array size counts] $large(1) $large(absent) [info constant i]]
