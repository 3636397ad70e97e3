# Command and execution traces, on procs and on built-in commands.
proc note args {puts $args}
proc work {x} {string length $x}
proc stepped {} {set a 1; incr a}
proc moving {} {}
trace add execution work enter {note one}
trace add execution work {enter leave} {note two}
trace add execution stepped {enterstep leavestep} note
trace add command moving {rename delete} note
trace add execution lsort leave note
pause
work abc
stepped
rename moving moved
lsort {2 1}
pause
rename moved {}
puts [trace info execution work]
