# Saves and restores arrays: a large one is read again only when it may have changed, and all keep their order.

namespace eval ::tclrun::variables {
    variable LARGE_ARRAY 2000
    variable HUGE_ARRAY 100000
    # The records of large arrays as last seen, and the operations on their elements since.
    variable trackedArrays
    variable touches
    array set trackedArrays {}
    array set touches {}
    variable MOST_TOUCHES 1000
    variable MOST_CHANGES 20000
    # Set for a snapshot that is kept in memory. A large array is then given as its last record and a list of changes.
    variable defersArrays 0
    variable isArrayTrackingSound 1
    Carry isArrayTrackingSound
    Subscribe hiddenLinks ::tclrun::variables::DistrustArrays
}

proc ::tclrun::variables::ArrayRecord {level name isTraced} {
    variable trackedArrays
    variable LARGE_ARRAY
    variable isArrayTrackingSound
    # An array that the script traces is not tracked: a write inside that trace, or one that it refuses, would be
    # missed.
    if {$level == 0 && $isTraced} {ForgetArray $name}
    if {$level == 0 && [info exists trackedArrays($name)] && [CatchUp $name]} {return $trackedArrays($name)}
    upvar #$level $name array
    set pairs [array get array]
    set size [expr {[llength $pairs] / 2}]
    set record [list array [WithoutTransientElements $level $name $pairs] [Buckets array $size]]
    if {$level == 0 && $size > $LARGE_ARRAY && $isArrayTrackingSound && !$isTraced} {
        set trackedArrays($name) $record
        trace add variable $name {write unset} [list ::tclrun::variables::ArrayTouched $name]
    }
    return $record
}

# Asking Tcl takes as long as reading the array, so a huge one is taken to have the table that its size needs.
proc ::tclrun::variables::Buckets {name size} {
    variable HUGE_ARRAY
    upvar 1 $name array
    BucketsIn [if {$size < $HUGE_ARRAY} {array statistics array}] $size
}

# Notes a write to a tracked array. After many, tracking ends, so that a loop which fills the array pays little. It
# also ends at an empty key, which is what Tcl passes when the whole array is unset.
proc ::tclrun::variables::ArrayTouched {name alias key operation} {
    variable touches
    variable MOST_TOUCHES
    if {$key eq "" || [llength [lappend touches($name) $operation $key]] > 2 * $MOST_TOUCHES} {ForgetArray $name}
}

# Adds the noted writes to an array's record as a list of changes. Returns 0 if the array must be read in full instead.
proc ::tclrun::variables::CatchUp {name} {
    variable trackedArrays
    variable touches
    variable MOST_CHANGES
    set changes [lindex $trackedArrays($name) 3]
    if {![info exists touches($name)]} {set touches($name) {}}
    if {[llength $touches($name)] + [llength $changes] == 0} {return 1}
    if {!$::tclrun::variables::defersArrays || [llength $changes] > 3 * $MOST_CHANGES
        || [dict size $::tclrun::variables::transients] > 0} {
        ForgetArray $name
        return 0
    }
    upvar #0 $name array
    foreach {operation key} $touches($name) {
        lappend changes $operation $key [if {[info exists array($key)]} {set array($key)}]
    }
    unset touches($name)
    set trackedArrays($name) [linsert [lrange $trackedArrays($name) 0 2] end $changes]
    return 1
}

# Applies a record's list of changes. They are made in turn, since that decides the order of the array's names.
proc ::tclrun::variables::Settled {record} {
    lassign $record - pairs buckets changes
    FillArray array $pairs $buckets
    foreach {operation key value} $changes {
        if {$operation eq "write"} {set array($key) $value} else {unset -nocomplain array($key)}
    }
    set settled [list array [array get array] [Buckets array [array size array]]]
    if {[llength $record] > 4} {lappend settled {} [lindex $record 4]}
    return $settled
}

proc ::tclrun::variables::ForgetArray {name} {
    variable trackedArrays
    variable touches
    unset -nocomplain trackedArrays($name) touches($name)
    if {[namespace which -variable $name] ne ""} {
        trace remove variable $name {write unset} [list ::tclrun::variables::ArrayTouched $name]
    }
}

# Ends all tracking. This is needed after a link to an element, since a write through one fires no trace on its array.
proc ::tclrun::variables::ForgetArrays {} {
    variable trackedArrays
    foreach name [array names trackedArrays] {ForgetArray $name}
}

# Ends tracking for good, because code has appeared that may link to an element at any time without reporting it.
proc ::tclrun::variables::DistrustArrays {} {
    variable isArrayTrackingSound 0
    ForgetArrays
}

# Procs that were not rewritten do not report their links, so each call of one that mentions `upvar` is taken to make
# one.
proc ::tclrun::variables::WatchLinkers {commands} {
    variable trackedArrays
    if {[array size trackedArrays] == 0} return
    foreach {name description} $commands {
        lassign $description kind formals text code
        if {$kind ne "proc" || $code ne "-" || [string first upvar $text] < 0} continue
        if {[lsearch -index 1 -glob [trace info execution $name] ::tclrun::variables::LinkerCalled*] < 0} {
            trace add execution $name enter [list ::tclrun::variables::LinkerCalled $name]
        }
    }
}

proc ::tclrun::variables::LinkerCalled {name args} {
    Linked ()
    if {[namespace which -command $name] ne ""} {
        trace remove execution $name enter [list ::tclrun::variables::LinkerCalled $name]
    }
}

# Scripts print arrays unsorted, so the hash table is made as it was. Tcl puts a new element first in its
# bucket, and reverses each bucket when the table grows fourfold at three elements a bucket.
proc ::tclrun::variables::FillArray {name pairs buckets} {
    upvar 1 $name array
    array set array {}
    set size [expr {[llength $pairs] / 2}]
    set growths {}
    for {set count 4} {$count < $buckets} {set count [expr {$count * 4}]} {lappend growths [expr {$count * 3}]}
    if {[llength $growths] > 0 && [lindex $growths end] > $size} {
        for {set count 0} {$count < [lindex $growths end]} {incr count} {set array($count) {}}
        array unset array *
        set growths {}
    }
    # In the saved order, the elements added since the last growth come first, and those added just before it come last.
    # Earlier stages alternate between the two ends in the same way.
    set stages {}
    set isFront 1
    foreach earlier [lreverse [linsert $growths 0 0]] {
        set length [expr {($size - $earlier) * 2}]
        if {$isFront} {
            lappend stages {value key} [lreverse [lrange $pairs 0 $length-1]]
            set pairs [lrange $pairs $length end]
        } else {
            lappend stages {key value} [lrange $pairs end-[expr {$length - 1}] end]
            set pairs [lrange $pairs 0 end-$length]
        }
        set size $earlier
        set isFront [expr {!$isFront}]
    }
    foreach {items order} [lreverse $stages] {
        if {$order eq "key value"} {
            array set array $items
        } else {
            foreach {value key} $items {set array($key) $value}
        }
    }
}
