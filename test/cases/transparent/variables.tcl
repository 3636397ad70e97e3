# No variables but the script's, in procs and at the top level.
proc helper {x} {return $x}
proc main {argument} {
    global shared
    foreach item {1} {
        lmap n {1} {helper [list [helper 1] [puts [list [lsort [info locals]] [lsort [info vars]] [info vars *i*]]]]} ;# Needs: lmap
        dict for {k v} {a 1} {helper [puts [uplevel 0 {lsort [info locals]}]]}
    }
    puts [info locals]
    puts [peek]
}
proc peek {} {uplevel 1 {lsort [info vars]}}
main 1
foreach item {1} {helper [puts [lsort [info globals]]]}
namespace eval space {foreach n {1} {helper [puts [info vars ::space::*]]}}
puts [list [info exists errorInfo] [info exists errorCode] [lsort [array names env]]]
