# Odd names of variables, procs and namespaces are data too.
proc sorted {pairs} {foreach key [lsort [dict keys $pairs]] {lappend all $key [dict get $pairs $key]}; return $all}
set names [list "" " " "a b" "\{" "\}" "\\" {$x} {[exit 9]} "a\nb" "#" "-nocomplain" "--" "*" "a:b" "é中" "\"" ";" "x)"]
set i 0
foreach name $names {
    set ::$name [incr i]
    set table($name) $name
    proc ::p$name {} [list return $name]
    namespace eval ::n$name [list variable $name $i]
}
array set {odd array} {( 1 ) 2 {a)(b} 3}
proc defaults {{a {}} {b "\{"} {c {[exit 9]}} {{d e} 4}} {list $a $b $c ${d e}}
proc {} args {return "no name $args"}
pause
foreach name $names {puts [list [set ::$name] $table($name) [::p$name] [set ::n${name}::$name]]}
puts [list [sorted [array get {odd array}]] [defaults] [info args defaults] [{} x]]
