# For each file named on standard input, prints the sizes of its top-level commands, found with `info complete` alone.
proc braceBalance {text} {
    set text [string map {\\\\ "" \\\{ "" \\\} ""} $text]
    expr {[string length [string map {\} ""} $text]] - [string length [string map {\{ ""} $text]]}
}

proc lengths {text} {
    set lengths {}
    set command ""
    set open 0
    foreach piece [split [string map [list \; \;\u0100 \n \n\u0100] "$text\n"] \u0100] {
        if {$command eq ""} {regsub {^(?:[ \t\v\f]|\\\n)+} $piece "" piece}
        if {$command eq ""} {lassign [list 0 [string match #* $piece]] open comment}
        append command $piece
        incr open [braceBalance $piece]
        # Asking after every line of a long body is quadratic.
        if {!$comment && $open > 0 && [string length $command] > 300} continue
        if {$comment} {
            if {[string index $piece end] eq "\n" && [info complete $command]} {set command ""}
        } elseif {[regexp {(?:^|[^\\])(?:\\\\)*[;\n]$} $piece] && [info complete $command]} {
            set length [string length [encoding convertto utf-8 [string trimright [string range $command 0 end-1] " \t\n\v\f\\"]]]
            if {$length} {lappend lengths $length}
            set command ""
        }
    }
    return $lengths
}

while {[gets stdin path] >= 0} {
    set file [open $path]
    fconfigure $file -encoding iso8859-1 -eofchar \x1a
    puts [lengths [read $file]]
    close $file
}
