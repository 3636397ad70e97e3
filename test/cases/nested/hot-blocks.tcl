# A block that has run very often still stops, and so does a later one in the same home-made loop.
proc each {name count body} {upvar 1 $name i; for {set i 0} {$i < $count} {incr i} {uplevel 1 $body}}
proc add {n} {incr ::total $n}
proc review {n} {if {$n == 2500} pause}
oo::class create Base {method run {n} {review $n; return $n}} ;# Needs: TclOO
oo::class create Job {superclass Base; method run {n} {list [next $n] $n}} ;# Needs: TclOO
proc main {} {
    each i 3000 {add $i; if {$i == 2990} break}
    catch {each i 3000 {add 1; if {$i == 2000} {error late}}}
    puts $::errorInfo
    each i 3000 {add 1; review $i}
    Job create job ;# Needs: TclOO
    for {set i 0} {$i < 2600} {incr i} {add [llength [job run $i]]} ;# Needs: TclOO
    puts $::total
}
main
