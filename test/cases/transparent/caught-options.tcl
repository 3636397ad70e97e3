# The keys and the stack of an error show nothing of how blocks are run.
# Needs: errorstack
proc show {options} {puts "[dict keys $options]\n  [lrange [dict get $options -errorstack] 2 end]"}
proc fail {} {error simulated}
proc global_ {script} {catch {uplevel #0 $script} result options; return $options}
show [global_ {error simulated}]
show [global_ fail]
show [global_ {foreach n {1} {fail}}]
show [global_ {error with trace {AND CODE}}]
proc own {script} {catch {eval $script} result options; return $options}
show [own fail]
show [own {return -level 0 -code error -extra 1 custom}]
proc relay {script} {uplevel 1 $script}
proc twice {} {catch {relay {relay fail}} result options; show $options; puts [lrange [info errorstack] 2 end]}
twice
proc handled {} {try {relay fail} on error {result options} {show $options}}
handled
proc again {} {catch {relay fail} result options; return -options $options $result}
catch again result options
show $options
catch fail result options
show $options
puts [lrange [info errorstack] 2 end]
catch {namespace eval inner {::fail}} result options
show $options
catch {apply {{} {foreach n {1} {fail}}}} result options
show $options
proc inside {} {relay {catch fail result options}; show $options}
inside
proc sourcing {} {catch {source lib/failing.tcl} result options; show $options}
sourcing
