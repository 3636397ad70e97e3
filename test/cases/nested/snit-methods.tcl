# Stops in snit methods, and types and macros that are defined after one.
package require snit
snit::type dog {option -n 1; variable c 0; method run {} {foreach i {1 2} {incr c; pause; puts "$self $c $options(-n)"}}; constructor args {$self configurelist $args}; typemethod t {} {pause; return 4}}
dog d -n 3
d run
puts [dog t]
puts [dog %AUTO%]
snit::macro twice {name {n 2}} {method $name {} "return $n"}
pause
snit::type cat {twice lives 9}
puts [[cat create tom] lives]
catch {snit::type fish {expose}} problem
puts $problem
