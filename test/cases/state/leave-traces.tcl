# The script's own `leave` trace gets the result of a command that the agent watches too.
proc report {command code result operation} {puts "$command: $code $result"}
trace add execution exec leave report
exec echo one
pause
exec echo two
catch {exec false}
puts [trace info execution exec]
