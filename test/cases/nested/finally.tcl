# A result that is pending while `finally` runs comes through a stop.
# Needs: try
proc returning {} {try {return value} finally {pause; puts cleanup}; return wrong}
proc failing {} {try {throw {MY CODE} failed} finally {pause}}
proc overriding {} {try {error lost} finally {pause; return override}}
proc nested {} {try {try {return -level 2 deep} finally {pause; puts inner}} finally {puts outer}}
puts [returning]
puts [list [catch failing message options] $message [dict get $options -errorcode]]
puts [overriding]
puts [apply {{} {nested; return wrong}}]
foreach n {1 2 3} {
    try {if {$n == 1} continue; if {$n == 2} break} finally {pause; puts "left $n"}
    puts wrong
}
puts [try {list kept} finally {pause; list discarded}]
catch {try {error first} on error {} {error second} finally {pause}} message options
puts [list $message [dict get $options -during -errorcode]]
