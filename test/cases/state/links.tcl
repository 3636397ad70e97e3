# Links between variables stay links: to elements, to variables not yet set, between namespaces, and in chains.
proc sorted {pairs} {foreach key [lsort [dict keys $pairs]] {lappend all $key [dict get $pairs $key]}; return $all}
array set slack {setup 1 {u1/D[0]} 2}
upvar #0 slack(setup) setup {slack(u1/D[0])} pin slack(hold) hold slack whole
upvar #0 later early
upvar #0 setup chained
namespace eval a {variable shared 1; variable declared; variable table; array set table {}}
namespace eval b {
    namespace upvar ::a shared mine declared promised
    upvar #0 ::a::table(key) cell
    upvar #0 top up
}
set first 1
set second 2
upvar #0 first moved
upvar #0 second moved
set doomed here
upvar #0 doomed ghost
unset doomed
set twin1 same
set twin2 same
pause
puts [list [info exists hold] [info exists early] [info exists ghost] [lsort [array names slack]] [array size a::table]]
incr chained 10
incr pin 20
set hold 30
set whole(new) 40
set early 50
incr b::mine 60
set b::promised 70
set b::cell 80
set b::up 90
incr moved 100
set ghost back
append twin1 !
pause
puts [list [sorted [array get slack]] $setup $later $a::shared $a::declared [array get a::table] $top]
puts [list $first $second $doomed $twin1 $twin2]
unset setup
puts [list [info exists slack(setup)] [info exists chained]]
upvar #0 first moved
puts $moved
