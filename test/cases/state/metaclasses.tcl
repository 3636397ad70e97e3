# Metaclasses, and additions to TclOO itself.
# Needs: TclOO
oo::class create Singleton {
    superclass oo::class
    variable only
    constructor args {puts "defining [self]"; next {*}$args}
    method new args {if {![info exists only]} {set only [next {*}$args]}; return $only}
}
Singleton create Config {variable n; method bump {} {incr n}}
[Config new] bump
oo::class create Abstract {self unexport create new}
proc oo::Helpers::callback {name} {list [uplevel 1 {namespace which my}] $name}
proc oo::define::getter {name} {uplevel 1 [list method $name {} "my variable $name; set $name"]}
oo::define oo::object method className {} {info object class [self]}
pause
oo::class create Late {getter x; constructor {} {variable x 5}; method later {} {callback x}}
Late create late
puts [list [[Config new] bump] [Config className] [catch {Abstract new} message] $message [{*}[late later]] [late className]]
