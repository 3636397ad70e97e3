# Suspended coroutines: deep in calls, in the middle of commands, feeding each other, renamed.
# Needs: coroutines
proc walk {tree} {
    foreach node $tree {if {[llength $node] > 1} {walk $node} else {yield $node}}
}
proc leaves {tree} {yield; try {walk $tree} finally {puts "walked"}; return end}
proc doubled {source} {yield; while {[set item [$source]] ne "end"} {yield $item$item}; return end}
coroutine inner leaves {a {b {c d}} e}
namespace eval pipe {coroutine outer doubled ::inner}
coroutine sum apply {{} {set total 0; while 1 {set total [expr {$total + [yield $total]}]}}}
coroutine many apply {{} {while 1 {lappend got [yieldto list [info coroutine] [incr n]]; if {$n == 2} {return $got}}}}
oo::class create Ticker {variable n; method tick {} {while 1 {yield [incr n]}}}
coroutine ticks [Ticker create ticker] tick
coroutine doomed apply {{} {set v 1; trace add variable v unset {apply {args {puts "unwound"}}}; yield}}
puts [list [pipe::outer] [pipe::outer] [pipe::outer] [sum 5] [many a b]]
rename sum total
pause
puts [list [pipe::outer] [total 7] [many c d e] [ticks] [info commands many]]
rename doomed {}
pause
puts [list [pipe::outer] [pipe::outer] [total 1] [ticks] [info commands inner] [catch {total 1 2} message] $message]
