# Coroutines that start in a core command, or in a package.
# Needs: coroutines
coroutine c eval {yield; set x 1; yield a; yield b}
coroutine d foreach i {1 2 3} {yield $i}
coroutine e while 1 {yield [incr n]}
c; pause
puts [c][d][e]
package require generator
generator define r {n} {for {set i 0} {$i<$n} {incr i} {generator yield $i}}
set g [r 3]
generator next $g x; puts $x
pause
generator next $g x; puts $x
