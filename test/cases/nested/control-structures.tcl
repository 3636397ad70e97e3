# Home-made loops pass on break, continue, return and errors.
proc repeat {name count body} {
    upvar 1 $name i
    for {set i 0} {$i < $count} {incr i} {
        set code [catch {uplevel 1 $body} result options]
        switch $code {0 - 4 {} 3 break default {dict incr options -level; return -options $options $result}}
    }
}
proc do {body _ condition} {uplevel 1 $body; uplevel 1 [list while $condition $body]}
proc each {name list body} {tailcall foreach $name $list $body}
proc with_file {name path body} {
    upvar 1 $name f
    set f [open $path w]
    try {uplevel 1 $body} finally {close $f; puts closed}
}
proc main {} {
    repeat i 9 {
        if {$i == 1} {pause; continue}
        if {$i == 3} break
        repeat j 2 {if {$i == 2 && $j == 0} pause; puts $i.$j}
    }
    do {if {[incr n] == 2} pause; puts "do $n"} while {$n < 3}
    each x {a b c} {if {$x eq "b"} pause; puts $x} ;# Needs: tailcall
    with_file out report.txt {puts $out before; pause; puts $out after} ;# Needs: try
    repeat k 3 {pause; return "returned at $k"}
    return wrong
}
puts [main]
