# The whole values that transient variables have held in this process, by which their copies are found.

namespace eval ::tclrun::variables {
    # A value to its id, oldest first.
    variable heldValues {}
    # An id to the names that have held its value, without a leading ::.
    variable heldBy {}
    # A name to the last value that it held.
    variable lastHeld {}
    # Ids start at the time, so that they differ from those which earlier processes have left in checkpoints.
    variable heldCount [::tcl::clock::microseconds]
    # A shorter value turns up in other text by chance, and a longer one is data that would be slow to look for.
    variable SHORTEST_HELD 4
    variable LONGEST_HELD 65536
    variable MOST_HELD 1000
    variable LONGEST_TYPED 200
}

proc ::tclrun::variables::HeldValues {} {
    variable heldValues
    return $heldValues
}

# Two lists: the variables whose last value this is, and all that have had it.
proc ::tclrun::variables::NamesOfHeld {id} {
    variable heldValues
    variable heldBy
    variable lastHeld
    set present {}
    foreach name [dict keys [dict get $heldBy $id]] {
        set last [dict get $lastHeld $name]
        if {[dict exists $heldValues $last] && [dict get $heldValues $last] == $id} {lappend present $name}
    }
    list $present [dict keys [dict get $heldBy $id]]
}

proc ::tclrun::variables::Hold {name value} {
    variable heldValues
    variable heldBy
    variable lastHeld
    variable SHORTEST_HELD
    variable LONGEST_HELD
    variable MOST_HELD
    lassign [Preview $value] start size unit
    if {$size eq ""} {set value $start} elseif {$unit ne "characters" || $size > $LONGEST_HELD} return
    if {[string length $value] < $SHORTEST_HELD} return
    if {[dict exists $lastHeld $name] && [IsStepTowards [dict get $lastHeld $name] $value]} {
        Release $name [dict get $lastHeld $name]
    }
    dict set lastHeld $name $value
    if {![dict exists $heldValues $value]} {dict set heldValues $value [incr ::tclrun::variables::heldCount]}
    dict set heldBy [dict get $heldValues $value] $name {}
    if {[dict size $heldValues] > $MOST_HELD} {ForgetOldest [BaseName $name]}
}

# A variable that changes all the time loses its own old values, and does not push out the password of another.
proc ::tclrun::variables::ForgetOldest {base} {
    variable heldValues
    variable heldBy
    dict for {value id} $heldValues {
        if {[BaseName [lindex [dict get $heldBy $id] 0]] eq $base} break
    }
    if {$id == $::tclrun::variables::heldCount} {dict for {value id} $heldValues break}
    dict unset heldValues $value
    dict unset heldBy $id
}

# A counter, a password that is read a character at a time, and a text that grows pass through values that are no
# secrets of their own.
proc ::tclrun::variables::IsStepTowards {old new} {
    if {[regexp {^[1-9]\d{0,15} [1-9]\d{0,15}$} "$old $new"] && $new == $old + 1} {return 1}
    set length [string length $old]
    if {$old eq $new || ![string equal -length $length $old $new]} {return 0}
    expr {$length > $::tclrun::variables::LONGEST_TYPED || [regexp {^\S$} [string range $new $length end]]}
}

proc ::tclrun::variables::Release {name value} {
    variable heldValues
    variable heldBy
    if {![dict exists $heldValues $value]} return
    set id [dict get $heldValues $value]
    dict unset heldBy $id $name
    if {[dict size [dict get $heldBy $id]] > 0} return
    dict unset heldBy $id
    dict unset heldValues $value
}

# A variable may get a value, pass it on and go, all between two snapshots. So each write is seen.
proc ::tclrun::variables::HoldWrites {level name} {
    set callback [list ::tclrun::variables::HeldWritten [string trimleft $name :]]
    if {[string match ::env* $name] || [string first $callback [TracesAt $level $name]] >= 0} return
    # A trace on an element would make the array.
    if {[BaseName $name] ne $name && ![uplevel #$level [list ::array exists [BaseName $name]]]} return
    catch {uplevel #$level [list ::tclrun::trace add variable $name write $callback]}
}

proc ::tclrun::variables::HeldWritten {name alias key operation} {
    upvar 1 $alias variable
    if {![array exists variable]} {
        if {[info exists variable]} {Hold $name $variable}
    } elseif {[info exists variable($key)]} {
        Hold [BaseName $name]($key) $variable($key)
    }
}
