# tcltest keeps its options, constraints and counts.
proc sorted {pairs} {foreach key [lsort [dict keys $pairs]] {lappend all $key [dict get $pairs $key]}; return $all}
package require tcltest 2
namespace import tcltest::*
configure -verbose {pass skip} -skip skipped-*
testConstraint licensed 1
customMatch near {apply {{a b} {expr {abs($a - $b) < 0.1}}}}
test first-1 {passes} -body {expr {1 + 1}} -result 2
makeFile data input.dat
pause
test second-1 {constraint} -constraints licensed -match near -body {expr {1.01}} -result 1
test second-2 {output} -body {puts hello} -output "hello\n"
test skipped-1 {by name} -body {error no}
test second-3 {by constraint} -constraints unlicensed -body {error no}
pause
puts [sorted [array get tcltest::numTests]]
cleanupTests
