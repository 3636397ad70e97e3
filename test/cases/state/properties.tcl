# Properties of classes and of single objects, with standard and own accessors.
# Needs: properties
oo::configurable create Cell {
    variable area name pins
    property area
    property name -kind readable
    property pins -set {pause; set pins [lsort $value]}
    constructor {} {set name nand; set pins {}; my configure -area 4}
}
oo::configurable create Flop {superclass Cell; property clock -get {return clk}}
Flop create flop
oo::objdefine flop property placed
flop configure -placed 1
pause
flop configure -area 20 -pins {b a}
puts [list [flop configure] [catch {flop configure -name x} message] $message]
oo::define Cell property late
puts [list [info class properties Cell -writable] [info object properties flop -all]]
