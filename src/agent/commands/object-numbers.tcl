# Makes the saved objects again under the numbers that they had, so that later ones get the names of an unbroken run.
# core/undocumented.tcl says how Tcl numbers them.

namespace eval ::tclrun::commands {
    # The number of the newest object that has been seen.
    variable objectCount 0
}

# The number in an object's description. In Tcl 8.6 one with a namespace of its own choice has none.
proc ::tclrun::commands::NumberOf {description} {
    if {[dict exists $description number]} {return [dict get $description number]}
    ObjectNumber [dict get $description namespace]
}

proc ::tclrun::commands::NoteObjectNumber {number} {
    variable objectCount
    if {$number ne "" && $number > $objectCount} {set objectCount $number}
}

# Reading the counter moves it, so this is for a process that is about to end. If it fails, the count stays that of the
# newest object that has been seen.
proc ::tclrun::commands::CountObjectsExactly {} {
    if {!$::tclrun::code::hasObjects || [catch {[info object namespace ::oo::class]::my new} probe]} return
    set number [ObjectNumber [info object namespace $probe]]
    rename $probe {}
    if {$number ne ""} {NoteObjectNumber [expr {$number - 1}]}
}

# Whether an object was made before the run began in this process, by the host or by a library written in C.
proc ::tclrun::commands::IsHostsObject {name description} {
    expr {[code::IsObject $name]
        && ([ObjectNumber $name] eq "" || [info object class $name] eq [dict get $description class])}
}

# The objects that are to be made, as pairs of number and name, oldest first. Tcl makes the delegates itself.
proc ::tclrun::commands::ObjectsToMake {objects} {
    set pairs {}
    dict for {name description} $objects {
        set isDelegate [expr {[ClassesHaveDelegates] && [string match [DelegateName *] $name]}]
        if {!$isDelegate && ![IsHostsObject $name $description]} {lappend pairs [list [NumberOf $description] $name]}
    }
    lsort -dictionary -index 0 $pairs
}

# Another Tcl, or a changed init file, may have used up the numbers of saved objects. Returns old numbers to new ones.
proc ::tclrun::commands::PlanObjectNumbers {objects} {
    variable objectCount
    if {!$::tclrun::code::hasObjects} return
    foreach name [AllObjects] {NoteObjectNumber [ObjectNumber [info object namespace $name]]}
    set numbers {}
    dict for {name description} $objects {
        if {[IsHostsObject $name $description]} {
            dict set numbers [NumberOf $description] [NumberOf [DescribeObject $name]]
        }
    }
    set last $objectCount
    foreach pair [ObjectsToMake $objects] {
        lassign $pair number name
        if {$number eq ""} continue
        set last [expr {max($number, $last + 1)}]
        dict set numbers $number $last
        if {![ClassesHaveDelegates] || ![dict exists $objects $name definition]} continue
        incr last
        set delegate [DelegateName [dict get $objects $name namespace]]
        if {[dict exists $objects $delegate]} {dict set numbers [NumberOf [dict get $objects $delegate]] $last}
    }
    dict filter $numbers script {old new} {expr {$old ne "" && $new ne "" && $old != $new}}
}

# Makes bare objects, before anything else can take their namespaces. Returns their names to their temporary names.
proc ::tclrun::commands::CreateObjects {objects count} {
    variable objectCount
    set made {}
    set pairs [ObjectsToMake $objects]
    # An object without a number did use one up, so it goes into the first gap.
    set unnumbered [lsearch -all -inline -exact -index 0 $pairs {}]
    foreach pair [concat [lrange $pairs [llength $unnumbered] end] [list [list [expr {$count + 1}]]]] {
        lassign $pair number name
        while {$objectCount + 1 < $number || ($name eq "" && [llength $unnumbered] > 0)} {
            set unnumbered [lassign $unnumbered filler]
            if {$filler ne ""} {
                MakeSavedObject made [lindex $filler 1] $objects
            } else {
                rename [MakeObject ::oo::object ::tclrun::spare::filler ::tclrun::spare::fillers] {}
            }
        }
        if {$name ne ""} {MakeSavedObject made $name $objects}
    }
    return $made
}

proc ::tclrun::commands::MakeSavedObject {madeName name objects} {
    upvar 1 $madeName made
    set description [dict get $objects $name]
    set class [expr {[dict exists $description definition] ? "::oo::class" : "::oo::object"}]
    set object [MakeObject $class ::tclrun::spare::object[dict size $made] [dict get $description namespace]]
    dict set made $name $object
    if {!$::tclrun::code::hasPrivateMembers || [info object creationid $object] eq [NumberOf $description]} return
    if {[dict exists $description definition privateVariables] || [dict exists $description object privateVariables]} {
        return -code error "$name cannot get its number back, and its private variables depend on that"
    }
}

# Scripts override `create`, but not this method.
proc ::tclrun::commands::MakeObject {class name namespace} {
    variable objectCount
    set object [[info object namespace $class]::my createWithNamespace $name $namespace]
    if {$::tclrun::code::hasPrivateMembers} {set objectCount [info object creationid $object]} else {incr objectCount}
    if {$class eq "::oo::class" && [ClassesHaveDelegates]} {incr objectCount}
    return $object
}
