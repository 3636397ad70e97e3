# `info level`, `info script` and the current namespace.
proc stack {} {for {set i 1} {$i <= [info level]} {incr i} {lappend all [info level $i]}; return $all}
puts [list [info level] [namespace current] [catch {info level 0} message] $message [catch {uplevel 1 {}} message] $message]
puts [list [info script] $argv0 [file tail [info nameofexecutable]]]
puts [info coroutine] ;# Needs: coroutines
proc main {args} {
    foreach n {1} {puts [stack]}
    puts [source lib/asking.tcl]
    puts [uplevel #0 {source ./lib/../lib/asking.tcl}]
    puts [info script]
}
main a {b c}
namespace eval space {puts [source lib/asking.tcl]}
catch {source lib/failing.tcl}
puts [info script]
info script other.tcl
puts [info script]
