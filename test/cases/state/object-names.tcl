# Objects made with `new` keep their names and namespaces, and later ones get the names they would have had.
# Needs: TclOO
oo::class create Node {
    variable next label
    constructor {name} {set label $name}
    destructor {puts "dropping $label"}
    method link {to} {set next $to}
    method chain {} {if {[info exists next]} {return "$label [$next chain]"}; return $label}
    method callback {} {namespace code {my chain}}
    method where {} {my varname label}
    method child {} {Node create inner "child of $label"}
}
set nodes [lmap name {a b c d} {Node new $name}]
lassign $nodes a b c d
$b destroy
$d destroy
$a link $c
set callback [$a callback]
set variable [$c where]
set inner [$a child]
Node create named n
rename named renamed
pause
set $variable C
puts [list $nodes [eval $callback] [$inner chain] [info object namespace $a] [info object namespace renamed] [renamed chain]]
puts [Node new e]
$a destroy
puts [info commands $inner]
namespace delete [info object namespace $c]
rename renamed {}
