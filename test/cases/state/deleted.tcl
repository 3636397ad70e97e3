# Built-in commands that the script deleted, hid or moved stay so.
foreach name {puts source exit unknown exec cd glob} {rename $name {}}
namespace eval vault {}
rename lsort vault::sort
interp hide {} lreverse
proc helper {} {return [namespace current]}
rename helper vault::helper
rename proc {}
pause
foreach name {puts source exit unknown exec cd glob lsort lreverse proc helper} {chan puts [info commands $name]}
chan puts [list [vault::sort {b a}] [interp invokehidden {} lreverse {1 2}] [vault::helper] [catch missing message] $message]
rename vault::sort lsort
pause
chan puts [list [lsort {d c}] [info commands vault::*]]
