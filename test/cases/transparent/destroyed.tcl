# A method goes on after its object is gone. Looking at its declared variables by name would crash Tcl.
# Needs: TclOO
proc step {} {}
oo::class create Closing {
    variable state
    method close {callback} {set state 1; my destroy; uplevel #0 $callback; eval {step; step}; puts closed}
    method fail {} {set state 1; my destroy; error failed}
    method wait {} {set state 1; yield}
}
[Closing new] close {step; puts called}
puts [catch {[Closing new] fail}]
Closing create waiting
coroutine waiter waiting wait
waiting destroy
puts one
puts two
