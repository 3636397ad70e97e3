# Code that runs twice at once, which makes Tcl's own `info frame` crash.
set walk {{walk n} {
    if {$n == 0} {return leaf}
    set below [apply $walk $walk [expr {$n - 1}]]
    if {$n == 2} pause
    list $n $below
}}
puts [apply $walk $walk 3]
oo::class create Worker {method run {name turns} {for {set i 0} {$i < $turns} {incr i} {yield $name$i}; return $name}} ;# Needs: coroutines
Worker create worker ;# Needs: coroutines
coroutine first worker run a 1 ;# Needs: coroutines
coroutine second worker run b 3 ;# Needs: coroutines
puts [first] ;# Needs: coroutines
pause
puts [list [second] [second] [second]] ;# Needs: coroutines
proc once {} {rename once {}; proc other {} {}; pause; return gone}
puts [{*}[list once]]
