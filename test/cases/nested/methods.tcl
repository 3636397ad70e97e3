# Stops in constructors, destructors, filters, mixins and forwarded methods.
# In the way: my
# Needs: TclOO
oo::class create Base {
    variable log
    constructor {name} {puts "constructing $name"; lappend log base; pause; lappend log built}
    destructor {puts "destroying"; pause; puts $log}
    method run {x} {my Private $x}
    method Private {x} {my variable extra; pause; set extra $x; list [self] [self class] [self method] [lindex [self caller] 2] $log}
    method extra {} {my variable extra; return $extra}
    forward go my run forwarded
}
oo::class create Timed {method run {x} {puts "mixin in"; set r [next $x]; pause; list timed $r [self next]}}
oo::class create Job {
    superclass Base
    variable log
    constructor {name} {lappend log job; next $name; lappend log done}
    method run {x} {puts "job in"; nextto Base $x!}
    method Guard args {puts "filter in"; pause; list guarded [next {*}$args]}
}
set job [Job create job one]
oo::objdefine $job mixin Timed
puts [$job go]
oo::objdefine $job filter Guard
puts [$job extra]
oo::objdefine $job {filter -clear; method own {} {my eval {pause; lappend log own}}}
puts [$job own]
$job destroy
puts [info commands job]
