# A file that drives a coroutine one phase further each time it is sourced.
# Needs: coroutines
source lib/phase.tcl
pause
source lib/phase.tcl
pause
source lib/phase.tcl
puts [info commands next_phase]
