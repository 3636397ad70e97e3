# A tailcall that was caught still happens when the proc ends.
# In the way: a tailcall that `catch` may have left pending
# Needs: tailcall
proc late {} {catch {tailcall list tail}; pause; return own}
puts [late]
