# Under a callback from C the stop waits for the next place where it can be made; nothing runs twice.
# In the way: lsort; a trace fired by `set watched 1`; an event handler
proc compare {a b} {if {[incr ::comparisons] == 2} pause; expr {$a - $b}}
puts [lsort -command compare {3 1 2 5 4}]
puts $comparisons
trace add variable watched write {apply {args {puts "trace in"; pause; puts "trace out"}}}
set watched 1
puts "after the trace"
after 0 {puts "timer in"; pause; set done 1}
vwait done
puts "after the wait"
