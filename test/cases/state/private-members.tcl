# Private methods and variables, class methods, and the classes that Tcl 9 adds.
# Needs: private members
oo::class create Base {
    private variable secret
    private method peek {} {pause; return $secret}
    private forward join ::join
    constructor {} {set secret base; link {short base}}
    method base {} {my join [list [my peek] [self class]] -}
    method linked {} {short}
    classmethod kind {} {foreach n {1 2} {if {$n == 2} pause; lappend all [self]}; return $all}
    initialize {variable total 10}
    method total {} {classvariable total; incr total}
}
[Base new] destroy
oo::class create Derived {
    superclass Base
    private variable secret
    constructor {} {next; set secret derived}
    method derived {} {return $secret}
}
set job [Derived new]
oo::objdefine $job {private variable own; private method mine {} {incr own}; method own {} {my mine}}
oo::singleton create Only
oo::abstract create Shape
set only [Only new]
puts [list [$job own] [$job total]]
pause
puts [list [$job linked] [$job derived] [$job own] [$job total] [catch {$job peek} message] $message]
puts [list [info class methods Base -scope private] [info class variables Base -private] [info object creationid $job]]
puts [list [expr {[Only new] eq $only}] [catch {Shape new}] [info object methods $job -scope private]]
oo::define Base classmethod late {} {return late}
puts [list [Derived late] [Derived kind] [Derived new] [info object namespace [oo::class create Last]]]
