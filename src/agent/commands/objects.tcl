# Saves and restores TclOO classes and objects. No constructor runs again.

namespace eval ::tclrun::commands {
    variable methodsChanged 1
    variable lastObjects {}
    # The number in the name of the newest object that has been seen.
    variable objectCount 0
}

proc ::tclrun::commands::BeforeDefine {args} {variable methodsChanged 1}

# Classes come before their subclasses.
proc ::tclrun::commands::AllObjects {} {
    set classes ::oo::object
    set objects {}
    for {set index 0} {$index < [llength $classes]} {incr index} {
        dict set objects [lindex $classes $index] {}
        lappend classes {*}[info class subclasses [lindex $classes $index]]
    }
    foreach class [dict keys $objects] {
        foreach instance [info class instances $class] {dict set objects $instance {}}
    }
    dict keys $objects
}

proc ::tclrun::commands::Objects {} {
    variable methodsChanged
    variable lastObjects
    variable objectCount
    if {!$::tclrun::code::hasObjects} return
    set names [AllObjects]
    if {!$methodsChanged && $names eq [dict keys $lastObjects]} {return $lastObjects}
    # Only the objects that Tcl starts with can be taken as unchanged.
    set methodsChanged [expr {[dict size $lastObjects] > 0}]
    set lastObjects {}
    foreach name $names {
        set description [dict create namespace [info object namespace $name] class [info object class $name] object [DescribeSide object $name]]
        if {[info object isa class $name]} {dict set description definition [DescribeClass $name]}
        if {[scan [dict get $description namespace] ::oo::Obj%d number] == 1 && $number > $objectCount} {set objectCount $number}
        dict set lastObjects $name $description
    }
    return $lastObjects
}

# `side` is class or object: what a class gives its instances, or what an object has for itself.
proc ::tclrun::commands::DescribeSide {side name} {
    set methods {}
    foreach method [info $side methods $name -private] {
        if {[code::IsLifecycleMethod $method]} continue
        switch -- [info $side methodtype $name $method] {
            method {dict set methods $method [linsert [code::SavedBody {*}[code::MethodDefinition [list $side $name] $method]] 0 method]}
            forward {dict set methods $method [list forward [info $side forward $name $method]]}
            default {dict set methods $method native}
        }
    }
    dict create methods $methods mixins [info $side mixins $name] filters [info $side filters $name] \
        variables [info $side variables $name] ownPublic [info $side methods $name] public [info $side methods $name -all]
}

proc ::tclrun::commands::DescribeClass {name} {
    set description [DescribeSide class $name]
    dict set description superclasses [info class superclasses $name]
    if {![catch {::oo::InfoClass::constructor $name} constructor] && $constructor ne ""} {dict set description constructor [code::SavedBody {*}$constructor]}
    if {![catch {::oo::InfoClass::destructor $name} destructor] && $destructor ne ""} {dict set description destructor [code::SavedBody {} $destructor]}
    return $description
}

# Reading the counter moves it, so this is for a process that is about to end. Without it, the count is that of the
# newest object that has been seen.
proc ::tclrun::commands::CountObjectsExactly {} {
    variable objectCount
    if {!$::tclrun::code::hasObjects || [catch {[info object namespace ::oo::class]::my new} probe]} return
    set number [ObjectNumber [info object namespace $probe]]
    rename $probe {}
    if {$number ne ""} {set objectCount [expr {$number - 1}]}
}

# Scripts override `create`, but not this method.
proc ::tclrun::commands::MakeObject {class name namespace} {
    [info object namespace $class]::my createWithNamespace $name $namespace
}

# Makes bare objects, before anything else can take their namespaces. Later ones get the names they would have had.
proc ::tclrun::commands::CreateObjects {objects count} {
    variable objectCount
    set made {}
    foreach name [lsort -command [list ::tclrun::commands::ByNamespace $objects] [dict keys $objects]] {
        if {[code::IsObject $name]} continue
        set class [expr {[dict exists $objects $name definition] ? "::oo::class" : "::oo::object"}]
        dict set made $name [MakeObject $class ::tclrun::spare::object[dict size $made] [dict get $objects $name namespace]]
    }
    for {incr objectCount [dict size $made]} {$objectCount < $count} {incr objectCount} {
        rename [MakeObject ::oo::object ::tclrun::spare::filler ::tclrun::spare::fillers] {}
    }
    return $made
}

# In the order of their making, which is the order of `info class instances`.
proc ::tclrun::commands::ByNamespace {objects first second} {
    set namespaces [list [dict get $objects $first namespace] [dict get $objects $second namespace]]
    expr {[lsort -dictionary $namespaces] eq $namespaces ? -1 : 1}
}

proc ::tclrun::commands::DefineObjects {objects made} {
    variable methodsChanged 1
    dict for {name temporary} $made {
        Replacing $name
        rename $temporary $name
    }
    foreach name [dict keys $made] {
        if {[dict exists $objects $name definition]} {::oo::define $name superclass -set {*}[dict get $objects $name definition superclasses]}
    }
    foreach name [dict keys $made] {
        if {[info object class $name] ne [dict get $objects $name class]} {::oo::objdefine $name class [dict get $objects $name class]}
    }
    foreach step {DefineSide ShowMethods} {
        dict for {name description} $objects {
            if {[dict exists $description definition]} {$step class $name [dict get $description definition]}
        }
        dict for {name description} $objects {$step object $name [dict get $description object]}
    }
}

proc ::tclrun::commands::DefineSide {side name description} {
    set define [list [code::Definer $side] $name]
    dict for {method saved} [dict get $description methods] {
        set details [lassign $saved kind]
        switch -- $kind {
            method {{*}$define method $method {*}[code::RestoredBody method $method $details $name]}
            forward {{*}$define forward $method {*}[lindex $details 0]}
            native {
                if {$method ni [info $side methods $name -private]} {Warn "Method $method of $name is written in C, and was lost."}
                continue
            }
        }
        {*}$define [expr {$method in [dict get $description ownPublic] ? "export" : "unexport"}] $method
    }
    foreach {slot key} {mixin mixins filter filters variable variables} {
        if {[info $side $key $name] ne [dict get $description $key]} {{*}$define $slot -set {*}[dict get $description $key]}
    }
    if {[dict exists $description constructor]} {{*}$define constructor {*}[code::RestoredBody method constructor [dict get $description constructor] $name]}
    if {[dict exists $description destructor]} {{*}$define destructor [lindex [code::RestoredBody method destructor [dict get $description destructor] $name] 1]}
}

# Exporting or hiding an inherited method leaves no definition behind, only a difference in what is public.
proc ::tclrun::commands::ShowMethods {side name description} {
    set wanted [dict get $description public]
    set shown [info $side methods $name -all]
    foreach method $shown {
        if {$method ni $wanted} {[code::Definer $side] $name unexport $method}
    }
    foreach method $wanted {
        if {$method ni $shown} {[code::Definer $side] $name export $method}
    }
}
