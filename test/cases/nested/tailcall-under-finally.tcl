# A tailcall waits until `finally` has run, and Tcl cannot be asked for it.
# Needs: tailcall, try
# In the way: a tailcall that may wait for `finally`
proc late {} {try {tailcall list tail} finally {pause; puts finally}}
puts [late]
puts end
