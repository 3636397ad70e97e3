# Answers questions about Tcl text. Each line of input and of output is a list of strings, each as x and its UTF-16 units in hex.
proc map {command items} {
    set results {}
    foreach item $items {lappend results [{*}$command $item]}
    return $results
}
proc decode {word} {binary scan [binary format H* [string range $word 1 end]] Su* codes; join [map {format %c} $codes] ""}
proc unit {character} {format %04x [scan $character %c]}
proc encode {text} {return x[join [map unit [split $text ""]] ""]}

# The words of every command that a script would run, and the message of its syntax error. No command exists, so none runs.
proc calls {script} {
    set ::calls {}
    if {[catch {recorder invokehidden eval $script} message]} {lappend ::calls "error: $message"}
    return $::calls
}
proc record {args} {lappend ::calls [join $args |]; return R}
interp create recorder
recorder eval {set a A; set {a b} B; array set v {R V A W {} E}; namespace eval n {variable c C}}
foreach name [recorder eval {info commands}] {recorder hide $name}
interp alias recorder unknown {} record

proc split-list {text} {expr {[catch {lrange $text 0 end} items] ? "invalid" : [linsert $items 0 valid]}}
proc make-list {args} {list $args}
proc word {text} {list [eval "lindex \[list $text\] 0"] [eval "apply {{} {return -level 0 $text}}"]}
proc complete {text} {info complete $text}

while {[gets stdin line] >= 0} {
    puts [map encode [[lindex $argv 0] {*}[map decode $line]]]
}
