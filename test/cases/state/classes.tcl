# Mixins, filters, forwards, exports and methods of single objects.
# Needs: TclOO
oo::class create Audit {
    filter Log
    method Log args {puts "calling [lindex [self target] 1]"; next {*}$args}
}
oo::class create Left {method who {} {return "left [next]"}}
oo::class create Right {method who {} {return right}}
oo::class create Extra {method who {} {return "extra [next]"}}
oo::class create Cell {
    superclass Left Right
    mixin Extra
    variable pins area
    constructor {{size 1}} {set area $size; array set pins {A in}; proc helper {} {return helped}}
    method area {{scale 1} args} {expr {$area * $scale}}
    method Upper {} {list [array get pins] [helper]}
    method hidden {} {return hidden}
    method old {} {return old}
    method unknown {name args} {return "no $name"}
    forward size my area 2
    forward joined ::join
    export Upper
    unexport hidden
    renamemethod old young
    self method describe {} {return "class [self]"}
}
Cell create nand 3
Cell create nor
oo::objdefine nand {
    variable own
    method own {} {incr own}
    method who {} {return "nand [next]"}
    method Twice args {string repeat [next {*}$args] 2}
    forward upper ::string toupper
    export hidden
    unexport young
}
oo::objdefine nor {mixin Audit}
nand own
oo::copy nand twin
oo::objdefine twin filter Twice
oo::object create plain
oo::objdefine plain class Right
pause
puts [list [nand who] [nand own] [nand size] [nand Upper] [nand hidden] [nand young] [nand upper a] [nand joined {a b} -]]
puts [list [nor who] [nor hidden] [nor young] [twin own] [plain who] [Cell describe]]
puts [list [info class definition Cell area] [info class constructor Cell] [lsort [info class instances Cell]] [info class variables Cell]]
oo::define Right method who {} {return changed}
oo::define Cell deletemethod young
pause
puts [list [nand who] [nor young] [lsort [info object methods nand -all]]]
Right destroy
puts [list [info commands nand] [info commands plain] [info commands Cell]]
