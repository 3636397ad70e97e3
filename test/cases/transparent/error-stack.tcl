# `info errorstack` holds the script's calls, and the last error stays the script's own.
# Needs: errorstack
proc inner {x} {error failed}
proc outer {} {foreach n {1} {list [inner $n]}}
catch outer message options
puts [lrange [dict get $options -errorstack] 2 5]
# tclrun: checkpoint
puts [lrange [info errorstack] 2 5]
puts [list $errorCode $errorInfo]
