# `lmap` and `dict map` keep what they have collected.
# Needs: lmap, dict map
proc slow {value} {pause; return $value}
puts [lmap n {1 2 3 4 5 6} {
    if {$n == 2} continue
    if {$n == 4} {pause; continue}
    if {$n == 6} {pause; break}
    list $n "\{"
}]
proc main {} {
    puts [lmap row {{1 2} {3 4}} {lmap n $row {expr {$n == 4 ? [slow 40] : $n}}}]
    puts [dict map {key value} {a 1 b 2 c 3} {set key new-$key; if {$value == 2} pause; incr value}]
    puts <[dict map {key value} {a 1 b 2 c 3} {if {$value == 2} {pause; break}; set value}]>
    set areas {z 1 y 2 z 3 x 4}
    dict for {name area} $areas {dict unset areas x; if {$name eq "y"} pause; puts "$name $area"}
}
main
