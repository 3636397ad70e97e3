# Restoring calls no `create` of the script's, and a trace on `eval` goes on firing.
# Needs: TclOO
oo::class create Counted {
    superclass oo::class
    method create {args} {puts "create $args"; next {*}$args}
}
Counted create Cell {method kind {} {return cell}}
Cell create first
trace add execution eval enter {apply {{command args} {if {[string match *kind* $command]} {puts traced}}}}
eval {puts [first kind]}
pause
eval {puts [first kind]}
Cell create second
