# A stop between the CR and the LF of a line end adds no line.
set f [open crlf.txt wb]
puts -nonewline $f "one\r\ntwo\r\nthree\r\n"
close $f
set in [open crlf.txt]
fconfigure $in -buffersize 4
puts [list [read $in 4]]
pause
puts [list [gets $in] [read $in]]
