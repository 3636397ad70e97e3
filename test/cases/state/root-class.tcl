# A change to a class that Tcl starts with.
# Needs: TclOO
oo::define oo::object forward bar list 1
pause
puts [[oo::object new] bar]
