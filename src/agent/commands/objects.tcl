# Saves and restores TclOO classes and objects. No constructor runs again.

namespace eval ::tclrun::commands {
    variable methodsChanged 1
    variable lastObjects {}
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
        # Older releases still list an object that has been destroyed while one of its methods is running.
        foreach instance [info class instances $class] {
            if {[info object isa object $instance]} {dict set objects $instance {}}
        }
    }
    dict keys $objects
}

proc ::tclrun::commands::Objects {} {
    variable methodsChanged
    variable lastObjects
    if {!$::tclrun::code::hasObjects} return
    set names [AllObjects]
    if {!$methodsChanged && $names eq [dict keys $lastObjects]} {return $lastObjects}
    # Methods can change unseen, so the last answer is used again only while it is the first one: Tcl's own objects.
    set methodsChanged [expr {[dict size $lastObjects] > 0}]
    foreach name $names {
        dict set described $name [DescribeObject $name]
        NoteObjectNumber [NumberOf [dict get $described $name]]
    }
    set lastObjects $described
}

proc ::tclrun::commands::DescribeObject {name} {
    set description [dict create namespace [info object namespace $name] class [info object class $name]]
    dict set description object [DescribeSide object $name]
    if {[info object isa class $name]} {dict set description definition [DescribeClass $name]}
    if {$::tclrun::code::hasPrivateMembers} {dict set description number [info object creationid $name]}
    return $description
}

# `side` is class or object: what a class gives its instances, or what an object has for itself.
proc ::tclrun::commands::DescribeSide {side name} {
    set methods {}
    set hidden [if {$::tclrun::code::hasPrivateMembers} {info $side methods $name -scope private}]
    foreach method [concat [info $side methods $name -private] $hidden] {
        if {[code::IsLifecycleMethod $method]} continue
        switch -- [info $side methodtype $name $method] {
            method {
                set definition [code::MethodDefinition [list $side $name] $method]
                dict set methods $method [linsert [code::SavedBody {*}$definition] 0 method]
            }
            forward {dict set methods $method [list forward [info $side forward $name $method]]}
            default {dict set methods $method native}
        }
    }
    dict create methods $methods mixins [info $side mixins $name] filters [info $side filters $name] \
        variables [info $side variables $name] ownPublic [info $side methods $name] \
        public [info $side methods $name -all] {*}[DescribeTcl9Features $side $name]
}

proc ::tclrun::commands::DescribeClass {name} {
    set description [DescribeSide class $name]
    dict set description superclasses [info class superclasses $name]
    if {![catch {::oo::InfoClass::constructor $name} constructor] && $constructor ne ""} {
        dict set description constructor [code::SavedBody {*}$constructor]
    }
    if {![catch {::oo::InfoClass::destructor $name} destructor] && $destructor ne ""} {
        dict set description destructor [code::SavedBody {} $destructor]
    }
    return $description
}

proc ::tclrun::commands::DefineObjects {objects made} {
    variable methodsChanged 1
    dict for {name temporary} $made {
        Replacing $name
        rename $temporary $name
    }
    dict for {name description} $objects {
        if {![dict exists $description definition]} continue
        set superclasses [dict get $description definition superclasses]
        if {[info class superclasses $name] ne $superclasses} {
            code::Redefine class $name superclass -set {*}$superclasses
        }
    }
    foreach name [dict keys $made] {
        if {[info object class $name] ne [dict get $objects $name class]} {
            code::Redefine object $name class [dict get $objects $name class]
        }
    }
    foreach step {DefineSide ShowMethods} {
        dict for {name description} $objects {
            if {[dict exists $description definition]} {$step class $name [dict get $description definition]}
        }
        dict for {name description} $objects {$step object $name [dict get $description object]}
    }
    # A class from Tcl 8.6 was saved without the delegate that it has now.
    foreach name [dict keys $made] {
        set delegate [DelegateName [info object namespace $name]]
        if {[code::IsObject $delegate] && ![dict exists $objects $delegate]} {
            code::Redefine object $name mixin -append $delegate
        }
    }
}

proc ::tclrun::commands::DefineSide {side name description} {
    set define [list code::Redefine $side $name]
    DefineTcl9Features $side $name $description
    set privateMethods [lindex [Only $description privateMethods] 1]
    dict for {method saved} [dict get $description methods] {
        set details [lassign $saved kind]
        set scope [if {$method in $privateMethods} {list private}]
        switch -- $kind {
            method {{*}$define {*}$scope method $method {*}[code::RestoredBody method $method $details $name]}
            forward {{*}$define {*}$scope forward $method {*}[lindex $details 0]}
            native {
                if {$method ni [info $side methods $name -private]} {
                    Warn "Method $method of $name is written in C, and was lost."
                }
                continue
            }
        }
        if {$scope ne ""} continue
        {*}$define [expr {$method in [dict get $description ownPublic] ? "export" : "unexport"}] $method
    }
    foreach {slot key} {mixin mixins filter filters variable variables} {
        if {[info $side $key $name] ne [dict get $description $key]} {
            {*}$define $slot -set {*}[dict get $description $key]
        }
    }
    if {[dict exists $description constructor]} {
        {*}$define constructor {*}[code::RestoredBody method constructor [dict get $description constructor] $name]
    }
    if {[dict exists $description destructor]} {
        {*}$define destructor [lindex [code::RestoredBody method destructor [dict get $description destructor] $name] 1]
    }
}

# Tcl does not list an inherited method that was exported or hidden, so the public methods are compared instead.
proc ::tclrun::commands::ShowMethods {side name description} {
    set wanted [dict get $description public]
    set shown [info $side methods $name -all]
    foreach method $shown {
        if {$method ni $wanted} {code::Redefine $side $name unexport $method}
    }
    foreach method $wanted {
        if {$method ni $shown} {code::Redefine $side $name export $method}
    }
}
