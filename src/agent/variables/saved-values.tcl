# Visits the script's values in the parts of a checkpoint, and leaves names, code and the agent's own data alone.
#
# `change` is a command that gets a value's place and the value. It returns a list of the new value, or nothing to keep
# the old one. A place is a list that ends in the name of the variable, or of the call that the value is a word of.

# Arrays of more than `mostElements` elements are passed over.
proc ::tclrun::variables::ChangeValues {parts change {mostElements Inf}} {
    dict set parts variables [ChangeRecords [dict get $parts variables] {} $change $mostElements]
    set stacks {}
    foreach stack [dict get $parts frames] {
        set frames {}
        foreach frame $stack {
            lappend frames [ChangeFrame $frame [list [llength $stacks] [llength $frames]] $change $mostElements]
        }
        lappend stacks $frames
    }
    dict replace $parts frames $stacks
}

proc ::tclrun::variables::ChangeFrame {frame place change mostElements} {
    if {[dict exists $frame locals]} {
        dict set frame locals [ChangeRecords [dict get $frame locals] $place $change $mostElements]
    }
    set call [dict get $frame call]
    set name "the call of [lindex $call 0]"
    dict for {key value} [if {[dict exists $frame records]} {dict get $frame records}] {
        foreach new [{*}$change [list {*}$place record $key $name] $value] {dict set frame records $key $new}
    }
    for {set index 1} {$index < [llength $call]} {incr index} {
        foreach new [{*}$change [list {*}$place word $index $name] [lindex $call $index]] {lset call $index $new}
    }
    dict replace $frame call $call
}

proc ::tclrun::variables::ChangeRecords {records place change mostElements} {
    dict for {name record} $records {
        lassign $record kind value
        set shown [string trimleft $name :]
        if {$kind eq "scalar"} {
            foreach new [{*}$change [list {*}$place $shown] $value] {dict set records $name [lreplace $record 1 1 $new]}
        } elseif {$kind eq "array" && [llength $value] <= 2 * $mostElements} {
            for {set index 1} {$index < [llength $value]} {incr index 2} {
                set element [lindex $value $index]
                foreach new [{*}$change [list {*}$place $index $shown] $element] {lset value $index $new}
            }
            dict set records $name [lreplace $record 1 1 $value]
        }
    }
    return $records
}

# Large values are stored apart, and are otherwise read only when their variable is set.
proc ::tclrun::variables::WithSectionsRead {parts} {
    dict for {name record} [dict get $parts variables] {
        if {[regexp {^(\w+)-section$} [lindex $record 0] -> kind]} {
            dict set parts variables $name [lreplace $record 0 1 $kind [ReadSection [lindex $record 1]]]
        }
    }
    return $parts
}
