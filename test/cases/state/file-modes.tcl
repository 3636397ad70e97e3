# Files open in every mode go on where they were.
proc fill {name} {set f [open $name w]; puts -nonewline $f 0123456789; close $f}
proc slurp {name} {set f [open $name rb]; set bytes [read $f]; close $f; return $bytes}
set modes {r r+ w w+ a a+ rb wb {WRONLY CREAT TRUNC} {RDWR APPEND} WRONLY}
foreach mode $modes {fill "mode $mode"; dict set files $mode [open "mode $mode" $mode]}
dict set files exclusive [open "mode exclusive" {WRONLY CREAT EXCL} 0600]
proc touch {text} {
    dict for {mode f} $::files {
        set written [list [catch {puts -nonewline $f $text}] [tell $f]]
        # Tcl 8.5 loses its place unless a seek comes between writing and reading.
        if {[regexp {\+|RDWR} $mode]} {seek $f 0 current}
        puts [list $mode $written [catch {read $f 1}] [tell $f]]
        if {[regexp {\+|RDWR} $mode]} {seek $f 0 current}
    }
}
touch AB
seek [dict get $files w] 1
seek [dict get $files a+] 3
pause
touch C
close [dict get $files r+]
dict unset files r+
pause
touch D
dict for {mode f} $files {close $f}
foreach name [lsort [glob mode*]] {puts [list $name [slurp $name]]}
puts [file attributes "mode exclusive" -permissions]
