# Variable traces of each kind keep their order, and neither saving nor restoring fires them.
proc note {tag name key op} {puts "$tag: $op $name $key"}
set reads 0
set counted 0
trace add variable counted read {apply {args {set ::counted [incr ::reads]}}}
set twice 1
trace add variable twice write {note first}
trace add variable twice {write unset} {note second}
array set table {a 1 b 2}
trace add variable table {array read} {note whole}
trace add variable table(a) write {note element}
trace add variable table(absent) write {note absent}
trace add variable notYet write {note new}
trace variable oldStyle w {note old} ;# Needs: trace variable
set constant 7
trace add variable constant write {apply {args {set ::constant 7; error "read only"}}}
set secret 1
trace add variable secret read {apply {args {error "no reading"}}}
namespace eval ns {variable v 1; trace add variable v unset [namespace code {note ns}]}
pause
puts [list $counted $counted [trace info variable twice] [info exists notYet]]
set twice 2
set table(a) 3
set table(absent) 4
puts [lsort [array names table]]
set notYet 1
set oldStyle 1
puts [list [catch {set constant 8} message] $message $constant [catch {set secret} message] $message]
trace remove variable twice write {note first}
pause
set twice 3
unset twice ns::v
puts [list $reads $table(b)]
