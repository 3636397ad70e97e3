# Channels, and the names that Tcl hands out, are those of a plain run.
puts [list [lsort [file channels]] [lsort [chan names]] [after info] [interp slaves]]
set first [open one.txt w]
# tclrun: checkpoint
proc helper {} {}
foreach n {1 2} {helper}
puts [list $first [open two.txt w] [after 1000 {}] [interp create]]
puts [oo::object new] ;# Needs: TclOO
puts [list [fconfigure stdout] [fconfigure stdin] [encoding system] $auto_path]
