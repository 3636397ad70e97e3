# A stop in any part of a word.
# In the way: subst
proc slow {value} {puts "slow $value"; set ::v changed; lappend ::words late; pause; return $value}
array set table {k1 one}
set v first
set words {a b}
puts [list {*}$words $v $table(k[slow 1]) {*}$words]
set v second
set table($v,[slow key]) $v
puts [lsort [array names table]]
[slow puts] "computed name $v"
puts [list [puts one; slow two; list three] {*}[slow {x y}]]
set total 1
proc bump {} {incr ::total 100; pause; return 5}
puts [incr total [bump]]
set v third
puts [subst {$v [slow inside] $v}]
proc main {} {return [format %s%s \x41\ [string length [slow nested]] {$literal}]}
puts [main]
